// A TypeDoc plugin that shows each built-in as the function that it is. Declared, it is a constant whose type spells
// out the rules for its result, which only the compiler can read.
import {
  ArrayType,
  Converter,
  ParameterReflection,
  ReferenceType,
  ReflectionFlag,
  ReflectionKind,
  SignatureReflection,
} from "typedoc";
import ts from "typescript";

const ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];
const BEFORE_OTHER_PLUGINS = 1000;

/** Reads the types of a ColumnFunction's parameters, which src/functions/parameters.ts describes. */
function parametersOfBuiltIn(context, functionType) {
  const { checker, converter } = context;
  const parameters = checker.getTypeArguments(checker.getTypeArguments(functionType)[1]);
  return parameters.map((parameter, index) => {
    const member = (name) => parameter.getProperty(name) && checker.getTypeOfSymbol(parameter.getProperty(name));
    const is = (flag) => member(flag) !== undefined && checker.isTypeAssignableTo(member(flag), checker.getTrueType());
    const accepted = member("acceptedType");
    const takesAll = accepted.flags & ts.TypeFlags.Unknown;
    return {
      name: is("isRest") ? "values" : parameters.length === 1 ? "value" : ORDINALS[index],
      type: takesAll ? undefined : converter.convertType(context, checker.getNonNullableType(accepted)),
      isColumn: takesAll || !is("isConstant"),
      isOptional: is("isOptional"),
      isRest: is("isRest"),
    };
  });
}

/** For a built-in whose signature is written out, such as one that takes a lambda. */
function parametersOfSignature(context, signature) {
  return signature.parameters.map(({ name, valueDeclaration: { type, questionToken, dotDotDotToken } }) => {
    const isLambda = ts.isFunctionTypeNode(type);
    const isPlain = ts.isToken(type);
    return {
      name,
      type: isLambda || isPlain ? context.converter.convertType(context, type) : undefined,
      isColumn: !isLambda && !isPlain,
      isOptional: questionToken !== undefined,
      isRest: dotDotDotToken !== undefined,
    };
  });
}

function columnOf(project, valueType) {
  const column = ReferenceType.createResolvedReference("Column", project.getChildByName("flintset.Column"), project);
  return Object.assign(column, { typeArguments: valueType && [valueType] });
}

function signatureOf(reflection, parameters) {
  const { project } = reflection;
  const signature = new SignatureReflection(reflection.name, ReflectionKind.CallSignature, reflection);
  project.registerReflection(signature);
  signature.type = columnOf(project);
  signature.parameters = parameters.map(({ name, type, isColumn, isOptional, isRest }) => {
    const parameter = new ParameterReflection(name, ReflectionKind.Parameter, signature);
    project.registerReflection(parameter);
    const one = isColumn ? columnOf(project, type) : type;
    parameter.type = isRest ? new ArrayType(one) : one;
    parameter.setFlag(ReflectionFlag.Optional, isOptional);
    parameter.setFlag(ReflectionFlag.Rest, isRest);
    return parameter;
  });
  return signature;
}

function showAsFunction(reflection, overloads) {
  reflection.signatures = overloads.map((parameters) => signatureOf(reflection, parameters));
  reflection.signatures[0].comment = reflection.comment;
  reflection.comment?.summary.push(
    { kind: "text", text: "\n\nThe signature is shown in short: see " },
    { kind: "inline-tag", tag: "@link", text: "ColumnFunction" },
    { kind: "text", text: "." },
  );
  reflection.project.removeTypeReflections(reflection.type);
  reflection.setFlag(ReflectionFlag.Const, false);
  reflection.kind = ReflectionKind.Function;
  reflection.comment = reflection.type = reflection.defaultValue = undefined;
}

export function load(app) {
  const builtIns = new Map();
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (outer, reflection) => {
    if (reflection.kind !== ReflectionKind.Variable || reflection.parent.name !== "flintset") return;
    const context = outer.withScope(reflection);
    const type = context.checker.getTypeOfSymbol(context.getSymbolFromReflection(reflection));
    const overloads =
      type.symbol?.name === "ColumnFunction"
        ? [parametersOfBuiltIn(context, type)]
        : type.getCallSignatures().map((signature) => parametersOfSignature(context, signature));
    if (overloads.length > 0) builtIns.set(reflection, overloads);
  });
  // Only now is there a Column to link to.
  const showAll = () => builtIns.forEach((overloads, reflection) => showAsFunction(reflection, overloads));
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, showAll, BEFORE_OTHER_PLUGINS);
}
