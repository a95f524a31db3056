// What the bitwise operators and functions share.
import type { Expr } from "../../plan/expression.js";
import { INT, isIntegral, LONG } from "../../types/sql-type.js";
import { toWhole, type Whole } from "../../types/value.js";
import { unexpectedType } from "../bind-errors.js";
import * as P from "../parameters.js";
import { numberLike, type Computed, type NumberLike } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import { plainArguments } from "../bind-arguments.js";
import type { CallSite } from "../../plan/function-definition.js";

/** Refuses a first argument that is no integer, where other functions would cast it. */
export function onlyIntegers(site: CallSite): readonly Expr[] {
  const args = plainArguments(site);
  const { type } = args[0];
  if (!isIntegral(type) && type.kind !== "null") throw unexpectedType(site.name, 0, "INTEGRAL", args[0]);
  return args;
}

export const unsigned = (value: Whole): bigint => BigInt.asUintN(64, BigInt(value));
export const signed = (value: bigint): Whole => toWhole(BigInt.asIntN(64, value));

/** Floor division by 2^32, which with `value | 0` splits a safe integer into two halves. */
export const highHalf = (value: number): number => Math.floor(value / 2 ** 32);

export function countBits(word: number): number {
  let count = 0;
  for (let rest = word | 0; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export type Shift = "<<" | ">>" | ">>>";

function shiftLong(symbol: Shift, value: Whole, distance: number): Whole {
  const places = distance & 63;
  if (typeof value === "number" && (symbol !== ">>>" || value >= 0)) {
    const shifted = symbol === "<<" ? value * 2 ** places : Math.floor(value / 2 ** places);
    if (Number.isSafeInteger(shifted)) return shifted;
  }
  if (symbol === "<<") return signed(BigInt(value) << BigInt(places));
  return signed((symbol === ">>" ? BigInt(value) : unsigned(value)) >> BigInt(places));
}

const shiftParams = [P.ofTypes<Whole, number | bigint>(INT, LONG), P.int] as const;

export function shift(
  name: string,
  symbol: Shift,
): ScalarSpec<typeof shiftParams, Computed<NumberLike<0>>, "ifAny", false> {
  return {
    name,
    aliases: [symbol],
    params: shiftParams,
    returns: numberLike(0),
    text: ([a, b], site) => (site.name === symbol ? `(${a} ${symbol} ${b})` : `${name}(${a}, ${b})`),
    inline: ([a, b], { type }, writer) =>
      type.kind === "int" ? `(${a} ${symbol} ${b}) | 0` : `${writer.constant(shiftLong)}("${symbol}", ${a}, ${b})`,
  };
}
