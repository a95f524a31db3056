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

const ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];

const columnOf = (project, typeArguments) =>
  Object.assign(ReferenceType.createResolvedReference("Column", columnClass(project), project), { typeArguments });

const columnClass = (project) => project.getChildByName(["flintset", "Column"]);

/** Reads a `Parameter` of src/functions/parameters.ts from its type. */
function parameterOf(context, type) {
  const { checker } = context;
  const member = (name) => type.getProperty(name) && checker.getTypeOfSymbol(type.getProperty(name));
  const is = (flag) => member(flag) === checker.getTrueType() || member(flag)?.intrinsicName === "true";
  const accepted = checker.getNonNullableType(member("acceptedType") ?? checker.getUnknownType());
  return {
    accepted: checker.typeToString(accepted) === "{}" ? undefined : context.converter.convertType(context, accepted),
    isConstant: is("isConstant"),
    isOptional: is("isOptional"),
    isRest: is("isRest"),
  };
}

function showAsFunction(project, reflection, parameters) {
  const signature = new SignatureReflection(reflection.name, ReflectionKind.CallSignature, reflection);
  project.registerReflection(signature, undefined, undefined);
  signature.type = columnOf(project);
  signature.parameters = parameters.map(({ accepted, isConstant, isOptional, isRest }, index) => {
    const name = isRest ? "values" : parameters.length === 1 ? "value" : ORDINALS[index];
    const parameter = new ParameterReflection(name, ReflectionKind.Parameter, signature);
    project.registerReflection(parameter, undefined, undefined);
    const type = isConstant && accepted ? accepted : columnOf(project, accepted && [accepted]);
    parameter.type = isRest ? new ArrayType(type) : type;
    parameter.setFlag(ReflectionFlag.Optional, isOptional);
    parameter.setFlag(ReflectionFlag.Rest, isRest);
    return parameter;
  });
  signature.comment = reflection.comment;
  signature.comment?.summary.push(
    { kind: "text", text: "\n\nIt is a " },
    { kind: "inline-tag", tag: "@link", text: "ColumnFunction" },
    { kind: "text", text: ": it also takes names and plain values, and its result has an exact type." },
  );
  project.removeTypeReflections(reflection.type);
  reflection.setFlag(ReflectionFlag.Const, false);
  Object.assign(reflection, { kind: ReflectionKind.Function, signatures: [signature] });
  reflection.comment = reflection.type = reflection.defaultValue = undefined;
}

export function load(app) {
  const found = new Map();
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (reflection.kind !== ReflectionKind.Variable) return;
    const type = context.checker.getTypeOfSymbol(context.getSymbolFromReflection(reflection));
    if (type.symbol?.name !== "ColumnFunction") return;
    const [, parameters] = context.checker.getTypeArguments(type);
    const read = (parameter) => parameterOf(context.withScope(reflection), parameter);
    found.set(reflection, context.checker.getTypeArguments(parameters).map(read));
  });
  // Only now is there a Column to link to.
  const FIRST = 1000;
  app.converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => found.forEach((parameters, reflection) => showAsFunction(project, reflection, parameters)),
    FIRST,
  );
}
