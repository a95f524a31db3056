// Builders of Spark Connect's relations.
import { randomUUID } from "node:crypto";
import type { Direction } from "../../plan/expression.js";
import { encode } from "../client/messages.js";
import type { Message } from "../client/protocol.js";

/** An encoded `Relation` message. */
export type Relation = Uint8Array;

export interface SqlKey extends Direction {
  readonly sql: string;
}

/** The expression of each marker's value: in order for `?`, or by name. */
export type SqlValues = readonly Message[] | ReadonlyMap<string, Message>;

const JOIN_TYPES = { inner: 1, full: 2, left: 3, right: 4, anti: 5, semi: 6 };
const UNION = 2;
const GROUP_BY = 1;

export const relation = (message: Message): Relation => encode("Relation", message);

export const expression = (text: string): Message => ({ sql: { text } });

const sortOrder = ({ sql, descending, nullsFirst }: SqlKey): Message => ({
  expression: expression(sql),
  direction: descending ? 2 : 1,
  nulls: nullsFirst ? 1 : 2,
});

export const project = (input: Relation, items: readonly string[]): Relation =>
  relation({ project: { input, items: items.map(expression) } });

export const renamed = (input: Relation, names: readonly string[]): Relation => relation({ renamed: { input, names } });

export const filter = (input: Relation, condition: string): Relation =>
  relation({ filter: { input, condition: expression(condition) } });

export const limit = (input: Relation, count: number): Relation => relation({ limit: { input, count } });

export const offset = (input: Relation, count: number): Relation => relation({ offset: { input, count } });

export const aggregate = (input: Relation, keys: readonly string[], items: readonly string[]): Relation =>
  relation({ aggregate: { input, type: GROUP_BY, keys: keys.map(expression), items: items.map(expression) } });

export const sort = (input: Relation, keys: readonly SqlKey[], isGlobal: boolean): Relation =>
  relation({ sort: { input, keys: keys.map(sortOrder), isGlobal } });

export const join = (left: Relation, right: Relation, type: keyof typeof JOIN_TYPES, condition?: string): Relation =>
  relation({ join: { left, right, type: JOIN_TYPES[type], condition: condition && expression(condition) } });

export const broadcast = (input: Relation): Relation => relation({ hint: { input, name: "broadcast" } });

/** As a balanced tree, since the server limits how deep a plan is. */
export function union(inputs: readonly Relation[]): Relation {
  if (inputs.length === 1) return inputs[0];
  const half = inputs.length >> 1;
  const [left, right] = [union(inputs.slice(0, half)), union(inputs.slice(half))];
  return relation({ setOperation: { left, right, type: UNION, isAll: true } });
}

export const repartition = (input: Relation, count: number, shuffle: boolean): Relation =>
  relation({ repartition: { input, count, shuffle } });

export function repartitionBy(input: Relation, keys: readonly SqlKey[], byRange: boolean, count?: number): Relation {
  const expressions = keys.map((key) => (byRange ? { sortOrder: sortOrder(key) } : expression(key.sql)));
  return relation({ repartitionBy: { input, keys: expressions, count } });
}

/** Each row goes to the partition whose number it holds. */
export const repartitionTo = (input: Relation, partition: string, count: number): Relation =>
  relation({ repartitionBy: { input, keys: [{ partitionId: { expression: expression(partition) } }], count } });

export function sql(text: string, values: SqlValues = []): Relation {
  if (!("get" in values)) return relation({ sql: { text, positional: values } });
  return relation({ sql: { text, named: Object.fromEntries(values) } });
}

export const uniqueName = (): string => `flintset_${randomUUID().replaceAll("-", "")}`;

/** SQL text over other relations. The server makes them views for a moment, so their names must be nobody else's. */
export function sqlOver(inputs: readonly Relation[], text: (names: string[]) => string, values?: SqlValues): Relation {
  const names = inputs.map(uniqueName);
  const root = sql(text(names), values);
  if (inputs.length === 0) return root;
  const references = inputs.map((input, at) => relation({ alias: { input, name: names[at] } }));
  return relation({ withRelations: { root, references } });
}
