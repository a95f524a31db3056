// The generated code of arithmetic. It works on doubles while they are exact, and else calls a function that always is.
import type { CodeWriter } from "../../codegen/code-writer.js";
import type { Call, Expr } from "../../plan/expression.js";
import { isFloating, isWhole, type SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { rescale } from "../../values/decimal.js";
import { bitsOf } from "../../values/integers.js";
import * as W from "../../values/whole.js";
import { fitter, zeroDivisor } from "./arithmetic-faults.js";
import type { Operator } from "./arithmetic-types.js";
import { isAlwaysNumber } from "./operands.js";

type Binary = (a: Whole, b: Whole) => Whole;

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
/** The greatest power of ten that a double holds exactly. */
const MAX_EXACT_POWER = 22;

const scaleOf = (type: SqlType): number => (type.kind === "decimal" ? type.scale : 0);

function positiveRemainder(a: Whole, b: Whole): Whole {
  const rest = W.remainder(a, b);
  return rest < 0 ? W.remainder(W.add(rest, b), b) : rest;
}

const AT_ONE_SCALE: Partial<Record<Operator, Binary>> = {
  "+": W.add,
  "-": W.subtract,
  "%": W.remainder,
  pmod: positiveRemainder,
};

function exactOperation({ name, args, type }: Call): Binary {
  const [left, right, result] = [args[0].type, args[1].type, type].map(scaleOf);
  if (name === "*") return (a, b) => rescale(W.multiply(a, b), left + right, result);
  const operation = AT_ONE_SCALE[name as Operator];
  const shared = Math.max(left, right);
  if (operation)
    return (a, b) => rescale(operation(rescale(a, left, shared), rescale(b, right, shared)), shared, result);
  const shift = result + right - left;
  const [up, down] = [W.powerOfTen(Math.max(shift, 0)), W.powerOfTen(Math.max(-shift, 0))];
  const rounding = name === "div" ? "down" : "halfUp";
  return (a, b) => W.divide(W.multiply(a, up), W.multiply(b, down), rounding);
}

function exactCode([a, b]: readonly string[], call: Call, writer: CodeWriter): string {
  const operation = exactOperation(call);
  const fit = fitter(call);
  return `${writer.constant((x: Whole, y: Whole) => fit(operation(x, y)))}(${a}, ${b})`;
}

const numberTests = (codes: readonly string[], args: readonly Expr[]): string[] =>
  codes.filter((_, index) => !isAlwaysNumber(args[index])).map((code) => `typeof ${code} === "number"`);

/** `+`, `-` and `*` on integers and decimals. */
function growingCode(codes: readonly string[], call: Call, writer: CodeWriter): string {
  const { name, args, type } = call;
  const exact = exactCode(codes, call, writer);
  const result = writer.variable("0");
  if (!isWhole(type)) {
    const spare = 32 - bitsOf(type);
    const narrowed = spare === 0 ? `${result} | 0` : `${result} << ${spare} >> ${spare}`;
    return `(${result} = ${codes.join(` ${name} `)}) === (${narrowed}) ? ${result} | 0 : ${exact}`;
  }
  // A safe result fits, as a decimal type of under 16 digits was made large enough for any result.
  const tests = numberTests(codes, args);
  const scales = args.map((arg) => scaleOf(arg.type));
  const places = scales.map((scale) => scaleOf(type) - (name === "*" ? scales[0] + scales[1] : scale));
  if (places.some((count) => count < 0 || count > MAX_EXACT_POWER)) return exact;
  const terms = codes.map((code, index) => (places[index] === 0 ? code : `${code} * 1e${places[index]}`));
  const scaledTerms = terms.filter((_, index) => places[index] > 0);
  tests.push(...[...scaledTerms, `${result} = ${terms.join(` ${name} `)}`].map((x) => `Math.abs(${x}) <= ${MAX_SAFE}`));
  return `${tests.join(" && ")} ? ${result} + 0 : ${exact}`;
}

/** `%`, `pmod`, `div` and `/` on integers and decimals, by a divisor that is not 0. */
function shrinkingCode(codes: readonly string[], call: Call, writer: CodeWriter): string {
  const exact = exactCode(codes, call, writer);
  if (call.args[0].type.kind === "decimal") return exact;
  const [a, b] = codes;
  const tests = numberTests(codes, call.args);
  if (call.name === "pmod") tests.push(`${a} >= 0`);
  const fast = call.name === "div" ? `Math.trunc(${a} / ${b}) + 0` : `${a} % ${b} + 0`;
  return tests.length === 0 ? fast : `${tests.join(" && ")} ? ${fast} : ${exact}`;
}

function floatingCode([a, b]: readonly string[], { name, type }: Call): string {
  const round = (code: string): string => (type.kind === "float" ? `Math.fround(${code})` : `(${code})`);
  if (name !== "pmod") return round(`${a} ${name} ${b}`);
  return `${a} % ${b} < 0 ? ${round(`${a} % ${b} + ${b}`)} % ${b} : ${a} % ${b}`;
}

export const divides = (operator: string): boolean => operator !== "+" && operator !== "-" && operator !== "*";

export function arithmeticCode(codes: readonly string[], call: Call, writer: CodeWriter): string {
  const isDivision = divides(call.name);
  const code = (isFloating(call.type) ? floatingCode : isDivision ? shrinkingCode : growingCode)(codes, call, writer);
  return isDivision ? `${codes[1]} === 0 ? ${writer.constant(zeroDivisor(call))}() : (${code})` : code;
}
