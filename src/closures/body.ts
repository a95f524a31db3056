// Goes once through the body of a function, and tells the flow what each piece of syntax does.
import type * as ES from "estree";
import { genuineMember } from "./builtins.js";
import type { Flow } from "./flow.js";
import { callMethod, iterate } from "./native-methods.js";
import { isObject } from "./plain-data.js";
import {
  type Arguments,
  type Frame,
  type Fresh,
  NO_RECEIVER,
  NOTHING,
  only,
  ONLY_OWN,
  type Ref,
  type Refs,
  type Routine,
  union,
} from "./refs.js";
import { lookUp } from "./scopes.js";
import { childrenOf, type Local, textOf, writtenKey } from "./source.js";
import { stay } from "./stay.js";

/** Methods that the language calls with no call in the text. */
const IMPLICIT_METHODS = new Set(["toString", "valueOf", "toJSON", "toLocaleString", "next", "return", "then"]);

export class Body {
  private readonly frame: Frame;

  constructor(
    private readonly flow: Flow,
    private readonly routine: Routine,
  ) {
    this.frame = routine.frame;
  }

  run(): void {
    const { node, parameters } = this.routine;
    if (node.type === "ClassExpression") {
      for (const field of node.body.body) {
        if (field.type !== "PropertyDefinition") continue;
        if (field.computed) stay("makes an instance of a class with a computed field");
        if (field.value) this.flow.escape(this.value(field.value));
      }
      return;
    }
    if (node.async) stay("is or uses an async function");
    node.params.forEach((pattern, index) => this.assign(pattern, parameters[index]));
    if (node.body.type !== "BlockStatement") return this.give(this.value(node.body));
    this.statement(node.body);
    if (node.generator || node.body.body.at(-1)?.type !== "ReturnStatement") this.give(ONLY_OWN);
  }

  private give(refs: Refs): void {
    const { node, results } = this.routine;
    this.flow.add(results, "generator" in node && node.generator ? this.flow.fill(this.site(node), refs) : refs);
  }

  private site(node: ES.Node): Fresh {
    const { sites } = this.frame;
    if (!sites.has(node)) sites.set(node, { kind: "fresh", contents: new Set() });
    return sites.get(node)!;
  }

  private record(node: ES.Node): Fresh {
    this.flow.records.add(this.site(node));
    return this.site(node);
  }

  private variable(local: Local): Set<Ref> {
    const { variables } = this.frame;
    if (!variables.has(local)) variables.set(local, new Set());
    return variables.get(local)!;
  }

  private statement(node: ES.Node): void {
    switch (node.type) {
      case "VariableDeclarator":
        return this.assign(node.id, node.init ? this.value(node.init) : NOTHING);
      case "FunctionDeclaration":
        return this.assign(node.id, only(this.flow.routine(this.frame, node, this.routine)));
      case "ReturnStatement":
        return this.give(node.argument ? this.value(node.argument) : ONLY_OWN);
      case "ThrowStatement":
        return void this.flow.escape(this.value(node.argument));
      case "CatchClause":
        if (node.param) this.assign(node.param, ONLY_OWN);
        return this.statement(node.body);
      case "ForInStatement":
      case "ForOfStatement": {
        const items = iterate(this.flow, this.value(node.right), this.site(node));
        const target = node.left.type === "VariableDeclaration" ? node.left.declarations[0].id : node.left;
        this.assign(target, node.type === "ForOfStatement" ? items : ONLY_OWN);
        return this.statement(node.body);
      }
      case "LabeledStatement":
        return this.statement(node.body);
      case "BreakStatement":
      case "ContinueStatement":
        return;
      case "WithStatement":
        return stay("uses `with`");
      case "VariableDeclaration":
        if (node.kind.includes("using")) stay("uses `using`");
        break;
      default:
        if (!/Statement$|^SwitchCase$/.test(node.type)) return void this.value(node);
    }
    for (const child of childrenOf(node)) this.statement(child);
  }

  private assign(target: ES.Node, refs: Refs): void {
    const { flow } = this;
    switch (target.type) {
      case "Identifier": {
        const { locals, self } = this.frame.source;
        const local = locals.get(target);
        if (!local || local === self) stay(`assigns to \`${target.name}\``);
        return flow.add(this.variable(local), refs);
      }
      case "MemberExpression": {
        const [objects, key] = [this.value(target.object), this.key(target.property, target.computed)];
        if (key === "__proto__") stay("uses `.__proto__`");
        flow.mutate(objects, refs);
        if (key === "size" || key === undefined)
          for (const ref of objects) if (ref.kind === "fresh") flow.records.add(ref);
        return this.store(objects, key, refs);
      }
      case "ChainExpression":
        return this.assign(target.expression, refs);
      case "AssignmentPattern":
        return this.assign(target.left, union(refs, this.value(target.right)));
      case "RestElement":
        return this.assign(target.argument, flow.fill(this.site(target), refs));
      case "ArrayPattern": {
        const items = iterate(flow, refs, this.site(target));
        const areEntries = [...refs].every((ref) => ref.kind === "own" || (ref.kind === "fresh" && ref.keys));
        return target.elements.forEach((element, index) => {
          const isKey = areEntries && index === 0 && element?.type !== "RestElement";
          if (element) this.assign(element, isKey ? flow.member(refs, "0") : items);
        });
      }
      case "ObjectPattern":
        for (const property of target.properties) {
          if (property.type === "RestElement")
            this.assign(property.argument, flow.fill(this.record(property), flow.member(refs)));
          else this.assign(property.value, flow.member(refs, this.key(property.key, property.computed)));
        }
        return;
      default:
        stay(`uses syntax that is not followed (${target.type})`);
    }
  }

  /** A function that is stored under some names may be called at any time. */
  private store(objects: Refs, key: string | undefined, refs: Refs): void {
    if (key !== undefined && !IMPLICIT_METHODS.has(key)) return;
    this.flow.release(new Set([...refs].filter(({ kind }) => kind === "routine" || kind === "captured")), objects);
  }

  /** The name of a property, if it is the same in every call. */
  private key(node: ES.Node, computed: boolean): string | undefined {
    const written = writtenKey(node, computed);
    if (written !== undefined) return written;
    if (node.type === "PrivateIdentifier") stay(`uses the private member \`#${node.name}\``);
    this.flow.observe(this.value(node));
    const isCaptured = node.type === "Identifier" && !this.frame.source.locals.has(node);
    const value = isCaptured ? this.frame.captures.get(node.name) : undefined;
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  private identifier(node: ES.Identifier): Refs {
    const { source, surroundings, captures } = this.frame;
    const local = source.locals.get(node);
    if (local) return this.variable(local);
    const found = lookUp(surroundings, node.name);
    if (found) captures.set(node.name, found.value);
    return this.flow.captured(found ? found.value : genuineMember(globalThis, node.name, node.name), node.name);
  }

  private receiver(): Refs {
    const { receiver } = this.routine;
    return !receiver || receiver.has(NO_RECEIVER) ? stay("uses a `this` that is not its own") : receiver;
  }

  private superMember(key: string | undefined): Refs {
    const { value, name } = this.frame.fn;
    const home = this.flow.inventory.homes.get(value);
    // A method that was copied from another class still looks for `super` there.
    const owner: unknown = home?.constructor;
    if (typeof owner !== "function" || !textOf(owner).includes(textOf(value))) stay(`uses \`super\` in \`${name}\``);
    const parent: unknown = Object.getPrototypeOf(home);
    const [above] = isObject(parent) ? this.flow.captured(parent, "super") : [];
    return above?.kind === "shared"
      ? this.flow.readShared(above, key, this.receiver())
      : stay(`uses \`super\` in \`${name}\``);
  }

  private arguments(nodes: readonly (ES.Node | null)[]): Arguments {
    const refs = nodes.map((node) => (node ? this.value(node) : ONLY_OWN));
    const spread = nodes.findIndex((node) => node?.type === "SpreadElement");
    return spread < 0 ? { list: refs } : { list: refs.slice(0, spread), rest: union(...refs.slice(spread)) };
  }

  private call(node: ES.Node, callee: ES.Node, args: Arguments): Refs {
    const [flow, site] = [this.flow, this.site(node)];
    if (callee.type === "ChainExpression") return this.call(node, callee.expression, args);
    if (callee.type === "Super") return flow.construct(flow.superclassOf(this.frame), args, site);
    if (callee.type !== "MemberExpression") return flow.call(this.value(callee), undefined, args, site);
    if (callee.object.type === "Super") return flow.call(this.value(callee), this.receiver(), args, site);
    return callMethod(flow, this.value(callee.object), this.key(callee.property, callee.computed), args, site);
  }

  private object(node: ES.ObjectExpression): Refs {
    const site = this.record(node);
    for (const property of node.properties) {
      if (property.type === "SpreadElement") {
        const members = this.flow.member(this.value(property.argument));
        this.store(this.flow.fill(site, members), undefined, members);
        continue;
      }
      const [key, refs] = [this.key(property.key, property.computed), this.value(property.value)];
      if (property.kind !== "init" || key === "__proto__") stay("makes an object with an accessor or a prototype");
      this.store(this.flow.fill(site, refs), key, refs);
    }
    return only(site);
  }

  private binary({ operator, left, right }: ES.BinaryExpression): Refs {
    const [flow, a, b] = [this.flow, this.value(left), this.value(right)];
    const isNull = (node: ES.Node): boolean => node.type === "Literal" && node.raw === "null";
    if (operator === "===" || operator === "!==" || (/^[=!]=$/.test(operator) && (isNull(left) || isNull(right))))
      return ONLY_OWN;
    if (operator === "in") flow.member(b);
    if (operator !== "instanceof") return flow.observe(operator === "in" ? a : union(a, b));
    flow.member(new Set([...a].filter(({ kind }) => kind === "shared")));
    for (const ref of b) {
      if (ref.kind === "named" || ref.kind === "own") continue;
      // A row may be an instance of the user's class on the calling thread, and never is on a worker.
      stay(
        `uses \`instanceof\` with ${ref.kind === "captured" ? `\`${ref.name}\`` : "a class"}, which is not a built-in`,
      );
    }
    return ONLY_OWN;
  }

  private value(node: ES.Node): Refs {
    const { flow } = this;
    switch (node.type) {
      case "Literal":
        return ONLY_OWN;
      case "Identifier":
        return this.identifier(node);
      case "ThisExpression":
        return this.receiver();
      case "TemplateLiteral":
        return flow.observe(union(...node.expressions.map((part) => this.value(part))));
      case "TaggedTemplateExpression":
        return this.call(node, node.tag, this.arguments([null, ...node.quasi.expressions]));
      case "ArrayExpression":
        return flow.fill(
          this.site(node),
          union(...node.elements.map((element) => (element ? this.value(element) : NOTHING))),
        );
      case "SpreadElement":
        return iterate(flow, this.value(node.argument), this.site(node));
      case "ObjectExpression":
        return this.object(node);
      case "FunctionExpression":
      case "ArrowFunctionExpression": {
        const made = only(flow.routine(this.frame, node, this.routine));
        if (node.type === "FunctionExpression" && node.id) this.assign(node.id, made);
        return made;
      }
      case "UnaryExpression":
        if (node.operator === "delete") this.assign(node.argument, NOTHING);
        else if ("+-~".includes(node.operator)) flow.observe(this.value(node.argument));
        else this.value(node.argument);
        return ONLY_OWN;
      case "UpdateExpression":
        this.assign(node.argument, flow.observe(this.value(node.argument)));
        return ONLY_OWN;
      case "AssignmentExpression": {
        const right = this.value(node.right);
        const both = node.operator === "=" ? right : union(right, this.value(node.left));
        const result = /^(\|\||&&|\?\?)?=$/.test(node.operator) ? both : flow.observe(both);
        this.assign(node.left, result);
        return result;
      }
      case "BinaryExpression":
        return this.binary(node);
      case "LogicalExpression": {
        // An object is truthy, so `&&` never gives one from its left.
        const left = this.value(node.left);
        return union(node.operator === "&&" ? ONLY_OWN : left, this.value(node.right));
      }
      case "ConditionalExpression":
        this.value(node.test);
        return union(this.value(node.consequent), this.value(node.alternate));
      case "SequenceExpression":
        return node.expressions.map((part) => this.value(part)).at(-1)!;
      case "ChainExpression":
        return union(this.value(node.expression), ONLY_OWN);
      case "MemberExpression": {
        const key = this.key(node.property, node.computed);
        return node.object.type === "Super" ? this.superMember(key) : flow.member(this.value(node.object), key);
      }
      case "CallExpression":
        return this.call(node, node.callee, this.arguments(node.arguments));
      case "NewExpression":
        return flow.construct(this.value(node.callee), this.arguments(node.arguments), this.site(node));
      case "YieldExpression": {
        const refs = node.argument ? this.value(node.argument) : ONLY_OWN;
        const items = node.delegate ? iterate(flow, refs, this.site(node)) : refs;
        this.give(items);
        return node.delegate ? items : ONLY_OWN;
      }
      default:
        return stay(`uses syntax that is not followed (${node.type})`);
    }
  }
}
