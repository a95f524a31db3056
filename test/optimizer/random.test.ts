import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { QueryMaker, TABLES } from "./random-queries.js";
import { analyzed, asBag, engine, optimized, run } from "./support.js";

const RUNS = { seed: Number(process.env.SEED ?? 20), numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true };

const makers = fc.noBias(fc.gen()).map((draw) => new QueryMaker((bound) => draw(fc.nat, bound - 1)));

beforeAll(() => engine.execute(TABLES.join(";")));

test("random queries give the same rows with the optimizer on and off", () =>
  fc.assert(
    fc.asyncProperty(makers, async (maker) => {
      const sql = maker.query(1);
      expect(asBag(await run(await optimized(sql))), sql).toEqual(asBag(await run(await analyzed(sql))));
    }),
    RUNS,
  ));

test("a correlated subquery gives what it gives when it is run for each outer row", () =>
  fc.assert(
    fc.asyncProperty(makers, async (maker) => {
      const inner = maker.query(1, ["o.a", "o.b"]);
      const expected: unknown[] = [];
      for (const [a, b] of await run(await analyzed("SELECT a, b FROM t0"))) {
        const bound = inner
          .replaceAll("o.a", `int(${JSON.stringify(a)})`)
          .replaceAll("o.b", `int(${JSON.stringify(b)})`);
        for (const row of await run(await analyzed(bound))) expected.push([a, b, ...row]);
      }
      const sql = `SELECT o.a, o.b, s.* FROM t0 o, LATERAL (${inner}) s`;
      expect(asBag(await run(await optimized(sql))), sql).toEqual(asBag(expected));
    }),
    RUNS,
  ));
