import { deserialize, serialize } from "node:v8";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  Accumulator,
  applyAccumulatorUpdates,
  Broadcast,
  isPlainData,
  isPure,
  pack,
  registerExports,
  takeAccumulatorUpdates,
  unpack,
} from "../../src/closures/index.js";
import { UserCode } from "../../src/closures/user-code.js";
import { StructType } from "../../src/types/data-types.js";
import { Decimal } from "../../src/types/decimal.js";
import { Row } from "../../src/types/row.js";

class Aggregator {}
const exports = { Aggregator, Decimal, Row };
registerExports(exports);

const code = (value: unknown, role = "the function") => new UserCode(value, role);

function moved<T>(value: T): T {
  const result = pack([code(value)]);
  if (!result.ok) throw new Error(result.reason);
  return unpack(deserialize(serialize(result.packed)), exports)[0] as T;
}

class Total extends Accumulator<number> {
  private sum = 0;
  add(n: number) {
    this.sum += n;
  }
  get value() {
    return this.sum;
  }
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe("pack", () => {
  test("takes a snapshot", () => {
    let floor = 1;
    const list = [1];
    const read = () => floor + list.length;
    const copy = moved(read);
    floor = list.push(2);
    expect([copy(), moved(read)()]).toEqual([2, 4]);
  });

  test("leaves an Aggregator's encoders behind", () => {
    class Scaled extends Aggregator {
      bufferEncoder = new Proxy({}, {});
      constructor(readonly factor: number) {
        super();
      }
      zero() {
        return { seen: [] as number[] };
      }
      reduce(buffer: { seen: number[] }, n: number) {
        buffer.seen.push(this.scale(n));
        return buffer;
      }
      merge(a: { seen: number[] }, b: { seen: number[] }) {
        return { seen: a.seen.concat(b.seen) };
      }
      finish({ seen }: { seen: number[] }) {
        return seen.sort((a, b) => a - b);
      }
      scale(n: number) {
        return n * this.factor;
      }
    }
    const copy = moved(new Scaled(3));
    expect(copy.finish(copy.merge(copy.reduce(copy.zero(), 2), copy.reduce(copy.zero(), 1)))).toEqual([3, 6]);
    expect(copy).toBeInstanceOf(Aggregator);
    expect(copy.bufferEncoder).toBeUndefined();
  });

  test("keeps home an Aggregator whose buffers would all be one object", () => {
    const empty = { n: 0 };
    const same = (buffer: unknown) => buffer;
    expect(() => moved({ zero: () => empty, reduce: same, merge: same, finish: same })).toThrow("`empty`");
  });

  test("carries Decimals, Rows and their classes", () => {
    const price = new Decimal("1.50");
    const row = new Row([price, "a"], new StructType().add("p", "decimal(3,2)").add("s", "string"));
    const copy = moved(() => [
      price,
      Decimal.from("2.0").toString(),
      row.get("s"),
      Row.of(1),
      price instanceof Decimal,
    ]);
    expect(copy()).toEqual([price, "2.0", "a", Row.of(1), true]);
    expect(pack([code(() => new Decimal(1))])).toMatchObject({ packed: { usesExports: true } });
    expect(pack([code(() => 1)])).toMatchObject({ packed: { usesExports: false } });
  });

  test("notices stubbed and patched built-ins", () => {
    const random = () => Math.random();
    expect(moved(random)()).toBeLessThan(1);
    vi.spyOn(Math, "random").mockReturnValue(2);
    expect(() => moved(random)).toThrow("`Math.random`");
    vi.stubGlobal("parseFloat", () => 1);
    expect(() => moved((text: string) => parseFloat(text))).toThrow("`parseFloat`");
    vi.spyOn(String.prototype, "toLocaleUpperCase");
    expect(() => moved((text: string) => text.toLocaleUpperCase())).toThrow("toLocaleUpperCase");
  });

  test("keeps sloppy mode, and keeps home what a global `this` or a coverage counter would change", () => {
    const sloppy = new Function("row", "row.n = 2; return row.n;");
    expect(moved(sloppy)(Object.freeze({ n: 1 }))).toBe(1);
    expect(() => moved(new Function("return this.x"))).toThrow("`this`");
    const counted = new Function(
      "const data = { s: [0] }; function cov() { return data; } return (n) => (cov().s[0]++, n);",
    )();
    expect(() => moved(counted)).toThrow("changes `data`");
  });

  test("keeps home a function whose variables other code of the action changes", () => {
    let floor = 0;
    const seen = new Set<number>();
    const raise = code(() => floor++, "foreach()");
    const note = code((n: number) => void seen.add(n), "foreach()");
    const [above, isSeen] = [code((n: number) => n > floor, "filter()"), code((n: number) => seen.has(n), "filter()")];
    expect(pack([above], [raise])).toEqual({ ok: false, reason: "filter() reads `floor`, which foreach() assigns to" });
    expect(pack([isSeen], [note])).toEqual({ ok: false, reason: "filter() reads `seen`, which foreach() may change" });
    expect([pack([above], [note]).ok, pack([isSeen], [raise, isSeen]).ok]).toEqual([true, true]);
  });

  test("honours a given reason, and leaves no global behind", () => {
    expect(pack([new UserCode(() => 1, "it", "it is for its effects")])).toMatchObject({
      ok: false,
      reason: /effects/,
    });
    expect(Reflect.ownKeys(globalThis).filter((key) => String(key).includes("flintset"))).toEqual([]);
  });
});

describe("shared variables", () => {
  test("a broadcast value may be part of a result", () => {
    const towns = new Broadcast(new Map([["a", { name: "Ayr", zips: [1] }]]));
    expect(moved((key: string) => towns.value.get(key))("a")).toEqual({ name: "Ayr", zips: [1] });
    expect(() => moved(() => towns.value.clear())).toThrow("changes `towns`");
  });

  test("what is added to an accumulator comes home once", () => {
    const total = new Total();
    [1, 1, 5].forEach(moved((n: number) => total.add(n)));
    expect(total.value).toBe(0);
    applyAccumulatorUpdates(structuredClone(takeAccumulatorUpdates()));
    applyAccumulatorUpdates(takeAccumulatorUpdates());
    expect(total.value).toBe(7);
    expect(() => moved(() => total.value)).toThrow("accumulator `total`");
  });
});

test("isPure", () => {
  const total = new Total();
  const now = () => Date.now();
  const impure = [() => Math.random(), () => now(), () => new Date(), () => total.add(1), () => process.pid];
  expect(impure.map((fn) => isPure(code(fn)))).toEqual(impure.map(() => false));
  expect(isPure(code((text: string) => new Date(text.trim()).getUTCDay()))).toBe(true);
});

test("isPlainData", () => {
  const cycle: unknown[] = [];
  cycle.push({ cycle });
  const plain = [1n, undefined, cycle, { a: [new Date(0), /x/g] }, new Map([[{}, new Set([1])]]), new Uint8Array(2)];
  const others = [
    Symbol(),
    () => 1,
    Buffer.of(1),
    new Total(),
    Object.create(null),
    Object.freeze({}),
    new Proxy({}, {}),
    new Error("x"),
    {
      get a() {
        return 1;
      },
    },
    { [Symbol()]: 1 },
    [[new Decimal(1)]],
    new Map([[1, Buffer.of(1)]]),
    Object.assign(new Date(), { a: 1 }),
    Object.defineProperty({}, "a", { value: 1 }),
  ];
  expect(plain.map(isPlainData)).toEqual(plain.map(() => true));
  expect(others.map(isPlainData)).toEqual(others.map(() => false));
});

test("spreads mean the same after a move", () => {
  const change = (row) => ({
    ...row,
    b: { ...row.b, ...row.c, d: [{ ...row.none, e: "{ ...row, x }" }] },
    f: { ...row.c },
  });
  const row = { z: 1, b: { y: 2 }, c: { y: 3, x: 4 } };
  expect(JSON.stringify(moved(change)(row))).toBe(JSON.stringify(change(row)));
});
