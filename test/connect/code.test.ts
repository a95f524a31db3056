import { EventEmitter } from "node:events";
import { basename } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { UserCode } from "../../src/closures/user-code.js";
import { clientClasses } from "../../src/connect/code/classes.js";
import { executorFault, faultJson } from "../../src/connect/code/faults.js";
import { indexModules } from "../../src/connect/code/modules.js";
import { ObjectFormat } from "../../src/connect/code/objects.js";
import { openStage, packStage, type Stage } from "../../src/connect/code/stage.js";
import { conformerFor } from "../../src/encoders/compile.js";
import { codecOf } from "../../src/encoders/encoder.js";
import type { MapAsync } from "../../src/plan/plan.js";
import { StructType, StringType } from "../../src/types/data-types.js";
import { Decimal } from "../../src/types/decimal.js";
import { SparkError } from "../../src/types/errors.js";
import { Row } from "../../src/types/row.js";

const modules = await indexModules(new URL("../../dist/index.js", import.meta.url), ["zod"]);

/** What an executor makes of the function, and how it writes values. */
async function sent<F>(fn: F) {
  const stage = { plan: { code: new UserCode(fn, "the function") } } as unknown as Stage;
  const { plan, objects } = await openStage(packStage(stage, new Set(), modules).bytes, 0, {});
  return { copy: (plan as MapAsync).code.value as F, objects };
}

class Shape {
  constructor(readonly side: number) {}
  area() {
    return this.side ** 2;
  }
}

class Cube extends Shape {
  override area() {
    return 6 * super.area();
  }
  *[Symbol.iterator]() {
    yield this.side;
  }
}

describe("a function travels", () => {
  test("with helpers that call each other, data, and Node's modules", async () => {
    const table = {
      limits: new Map([["a", [1n, new Date(5)]]]),
      parity: { even: (n: number): boolean => n === 0 || odd(n - 1) },
      log: new EventEmitter(),
    };
    const odd = (n: number): boolean => n !== 0 && table.parity.even(n - 1);
    const { copy } = await sent((kind: "even") => [table.parity[kind](4), table.limits.get("a"), basename("/a/b")]);
    expect(copy("even")).toEqual([true, [1n, new Date(5)], "b"]);
  });

  test("with its classes, whose instances come home as the real ones", async () => {
    const { copy, objects } = await sent((side: number) => ({
      cube: new Cube(side),
      area: new Cube(side).area(),
      sides: [...new Cube(side)],
    }));
    expect(copy(2).cube).not.toBeInstanceOf(Cube);
    expect(new ObjectFormat(clientClasses(new Set())).read(objects.write(copy(2)))).toStrictEqual({
      cube: new Cube(2),
      area: 24,
      sides: [2],
    });
  });

  test("with Zod's schemas", async () => {
    const Page = z.object({
      url: z.url(),
      size: z.number().min(3).default(7),
      title: z
        .string()
        .trim()
        .superRefine((title, context) => void (title === "" && context.addIssue("empty"))),
      kind: z
        .discriminatedUnion("is", [z.object({ is: z.literal("a") }), z.object({ is: z.enum(["b"]) })])
        .transform(({ is }) => is),
      get links() {
        return z.array(Page).optional();
      },
    });
    const { copy } = await sent((page: object) => Page.safeParse(page));
    const good = { url: "https://example.com", title: " A ", kind: { is: "b" } };
    for (const change of [
      {},
      { url: "x" },
      { size: 2 },
      { title: " " },
      { kind: {} },
      { links: [good, { ...good, size: 1 }] },
    ]) {
      const [own, copied] = [Page.safeParse({ ...good, ...change }), copy({ ...good, ...change })];
      expect([copied.data, copied.error?.issues]).toEqual([own.data, own.error?.issues]);
    }
  });

  test.each([
    ["a format", z.url(), "https://example.com"],
    [
      "superRefine",
      z.string().superRefine((text, context) => void (text === "no" && context.addIssue("refused"))),
      "yes",
    ],
    [
      "a pipe",
      z
        .string()
        .normalize()
        .toUpperCase()
        .pipe(z.stringbool({ falsy: ["off"] }))
        .transform(String)
        .pipe(z.string()),
      "true",
    ],
  ])("as part of a codec that needs Zod's parser: %s", async (_, schema, good) => {
    const stage = { plan: codecOf(schema) } as unknown as Stage;
    const { plan } = await openStage(packStage(stage, new Set(), modules).bytes, 0, {});
    const conform = conformerFor(plan as never, { kind: "string" });
    expect(conform(good)).toBe(good);
    expect(() => conform("no")).toThrow(SparkError);
  });

  test("without a property that cannot and is not named, which then throws if it is read", async () => {
    const parts = { size: 1, log: new EventEmitter() };
    const { copy } = await sent((key: keyof typeof parts) => parts[key]);
    expect(copy("size")).toBe(1);
    expect(() => copy("log")).toThrow("could not be sent");
  });

  let calls = 0;
  const state = { total: 0, byKey: { a: [] as number[] } };
  const [emitter, pending] = [new EventEmitter(), Promise.resolve()];
  const helper = () => emitter.emit("row");
  test.each([
    [() => calls++, "it assigns to `calls`"],
    [() => (state.total += 1), "it changes `state`"],
    [(key: "a") => state.byKey[key].push(1), "it changes `state`"],
    [() => pending, "`pending`, which is or holds an instance of Promise"],
    [() => helper(), "by way of `helper`, it uses `emitter`"],
    [
      new (class {
        size = 1;
        fn = () => this.size;
      })().fn,
      "uses the `this`",
    ],
  ])("or is refused by name: %#", (fn, expected) => expect(sent(fn)).rejects.toThrow(expected));
});

describe("values that have no Spark type", () => {
  const format = new ObjectFormat(clientClasses(new Set()));
  const again = (value: unknown) => format.read(format.write(value));

  test("come back as they were", () => {
    const values = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withNullPrototype: true,
      stringUnit: "binary",
    });
    fc.assert(
      fc.property(values, (value) => void expect(again(value)).toEqual(value)),
      { seed: 8, numRuns: 300 },
    );
  });

  test("Rows, Decimals and cycles too", () => {
    const value: unknown[] = [
      new Row(["a"], new StructType().add("name", StringType)),
      new Decimal("1.50"),
      JSON.parse('{"__proto__": 1}'),
    ];
    value.push(value);
    expect(again(value)).toEqual(value);
    expect((again(value) as Row[])[0].getAs("name")).toBe("a");
  });

  test.each([
    [() => 1, "a function"],
    [new WeakMap(), "an instance of WeakMap"],
  ])("or are refused: %#", (value, what) => {
    expect(() => format.write({ value })).toThrow(`holds ${what}`);
  });
});

describe("an executor's failure", () => {
  test("keeps its condition and its cause", () => {
    const thrown = new SparkError("FAILED_EXECUTE_UDF", "It threw.", { cause: { code: 7 }, place: { field: "a" } });
    const text = `RuntimeError: <flintset-fault>${Buffer.from(faultJson(thrown)).toString("base64")}</flintset-fault>`;
    expect(executorFault(text)).toMatchObject({ message: thrown.message, cause: { code: 7 }, place: { field: "a" } });
  });

  test("says what its Python lacks", () => {
    expect(executorFault("ModuleNotFoundError: No module named 'pyarrow'")?.message).toMatch(
      /EXECUTOR_NOT_READY.*no usable pyarrow/,
    );
  });
});
