// Random SQL over small tables that are full of NULLs and repeats. Every query has the integer columns a, b and c.
export const TABLES = [
  "CREATE TEMP VIEW t0(a, b, c) AS VALUES (0, 1, 2), (1, 1, NULL), (NULL, 2, 0), (2, NULL, 1), (1, 1, 3), (3, 0, 0)",
  "CREATE TEMP VIEW t1(a, b, c) AS VALUES (1, 0, 1), (1, 2, 2), (2, 2, NULL), (NULL, NULL, 3), (0, 3, 1)",
  "CREATE TEMP VIEW t2(a, b, c) AS VALUES (0, 0, 1), (1, 2, 3), (2, 1, 1), (2, 1, 1)",
  // It looks large, so that the rules which go by estimates fire.
  "CREATE TEMP VIEW t3 AS SELECT int(id % 4) a, int(nullif(id % 3, 2)) b, int(id) c FROM range(12000) WHERE id * 1 < 5",
];

const COLUMNS = ["a", "b", "c"];

export class QueryMaker {
  private aliases = 0;

  constructor(private readonly below: (bound: number) => number) {}

  /** `outer` are the values that it may read from the query around it. */
  query(depth: number, outer: readonly string[] = []): string {
    const { text, columns } = this.from(depth, outer);
    const all = [...columns, ...outer];
    const test = (): string => this.condition(columns, outer, depth);
    const source = `FROM ${text}${this.below(4) > 0 ? ` WHERE ${test()}` : ""}`;
    const [x, y, z] = [0, 1, 2].map(() => this.pick(columns));
    const plain = (): string =>
      `SELECT ${COLUMNS.map((name) => `${this.value(all, columns, depth)} ${name}`).join()} ${source}`;
    const counts = (): string =>
      this.pick([
        `count(${y})`,
        "count(*)",
        `count(DISTINCT ${y})`,
        `count(DISTINCT ${y}) + sum(DISTINCT ${z})`,
        `sum(${y})`,
        `count_if(${y} > 1)`,
      ]);
    const rank = (): string =>
      `${this.pick(["rank()", "dense_rank()", `sum(${z})`])} OVER (PARTITION BY ${x} ORDER BY ${y})`;
    const operator = (): string => this.pick(["UNION ALL", "UNION", "EXCEPT", "INTERSECT"]);
    return this.pick([
      plain,
      plain,
      () => `SELECT DISTINCT ${x} a, ${y} b, 1 c ${source}`,
      () => `SELECT ${x} a, int(${counts()}) b, max(${z}) c ${source} GROUP BY ${this.pick([x, x, `ROLLUP(${x})`])}`,
      () =>
        `SELECT min(${x}) a, int(${counts()}) b, ${this.pick([...outer, "2"])} c ${source}${this.pick(["", " HAVING count(*) < 2"])}`,
      () => `SELECT ${x} a, ${y} b, int(${rank()}) c ${source}`,
      () => `${plain()} ORDER BY a DESC, b, c LIMIT ${this.below(4)} OFFSET ${this.below(2)}`,
      () => `(${plain()}) ${operator()} (${depth > 0 ? this.query(depth - 1, outer) : "SELECT * FROM t2"})`,
    ])();
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  private table(depth: number, outer: readonly string[]): { text: string; columns: string[] } {
    const alias = `r${this.aliases++}`;
    const source =
      depth > 0 && this.below(3) === 0 ? `(${this.query(depth - 1, outer)})` : `t${this.below(TABLES.length)}`;
    return { text: `${source} ${alias}`, columns: COLUMNS.map((name) => `${alias}.${name}`) };
  }

  private from(depth: number, outer: readonly string[]): { text: string; columns: string[] } {
    let { text, columns } = this.table(depth, outer);
    for (let joins = this.pick([0, 0, 1, 1, 2, 3]); joins > 0; joins--) {
      const next = this.table(depth, outer);
      const type = this.pick(["INNER", "INNER", "INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"]);
      const more =
        this.below(2) === 0
          ? ` AND ${this.condition([...columns, ...next.columns], outer, type === "FULL" ? 0 : depth)}`
          : "";
      text += ` ${type} JOIN ${next.text} ON ${this.pick(columns)} = ${this.pick(next.columns)}${more}`;
      if (type !== "SEMI" && type !== "ANTI") columns = [...columns, ...next.columns];
    }
    return { text, columns };
  }

  private value(all: readonly string[], own: readonly string[], depth: number): string {
    const column = this.pick(all);
    if (depth > 0 && this.below(10) === 0)
      return `(SELECT ${this.pick(["max(a)", "int(count(b))"])} FROM (${this.query(depth - 1, own)}))`;
    return this.pick([
      column,
      column,
      column,
      `${column} + 1`,
      `coalesce(${column}, 0)`,
      "1 + 1",
      `if(${column} > 1, NULL, 2)`,
    ]);
  }

  private condition(own: readonly string[], outer: readonly string[], depth: number, size = 2): string {
    const part = (): string => this.condition(own, outer, depth, size - 1);
    if (size > 0 && this.below(2) === 0)
      return this.pick([
        () => `(${part()} AND ${part()})`,
        () => `(${part()} OR ${part()})`,
        () => `NOT (${part()})`,
      ])();
    const column = this.pick(own);
    const sign = this.pick(["=", "=", "=", "<", ">=", "<>", "<=>"]);
    if (outer.length > 0 && this.below(2) === 0) return `${column} ${sign} ${this.pick(outer)}`;
    if (depth > 0 && this.below(5) === 0) {
      const inner = this.query(depth - 1, this.pick([own, own, []]));
      return this.pick([
        `EXISTS (${inner})`,
        `${column} IN (SELECT b FROM (${inner}))`,
        `${column} NOT IN (SELECT a FROM (${inner}))`,
      ]);
    }
    const other = this.below(2) === 0 ? String(this.below(3)) : this.value([...own, ...outer], own, depth);
    return this.pick([
      `${column} ${sign} ${other}`,
      `${column} ${sign} ${other}`,
      `${column} IS NULL`,
      `${column} IS NOT NULL`,
      `${column} IN (1, 2)`,
    ]);
  }
}
