// Functions that must travel, and functions that must stay. Each tool under test transforms this file in its own way.
import { double, LIMITS, tally } from "./imported.js";

const wanted = new Set([1, 3]);
const rates = { a: 2, b: 3 };
const table = { a: { rate: 2, tags: ["x"] }, b: { rate: 3, tags: [] } };
const byKey = new Map(Object.entries(table));
const names = ["a", "c"];
const config = { floor: 2, log: console, secret: new WeakMap() };
const rules = [(r) => r.n > 1, (r) => r.k === "b"];
const handlers = { a: (n) => n + 1, b: (n) => n - 1 };
const [word, everyVowel, since, weights] = [/^a/i, /[aeiou]/g, new Date(5), new Float64Array([1, 2, 3, 4])];
const ring = { n: 1 };
ring.next = { n: 2, next: ring };
const alias = table;
const isEven = (n) => (n === 0 ? true : isOdd(n - 1));
const isOdd = (n) => (n === 0 ? false : isEven(n - 1));
function factorial(n) {
  return n < 2 ? 1 : n * factorial(n - 1);
}
const add = (a, b) => a + b;
const addTen = add.bind(null, 10);
const append = (list, item) => list.push(item);
const identity = (value) => value;
const proxy = new Proxy({}, { get: () => 1 });
let count = 0;
const counter = {
  get next() {
    return ++count;
  },
};
const noisy = { toString: () => String(++count) };

class Shape {
  static UNIT = 2;
  constructor(side) {
    this.side = side;
  }
  area() {
    return this.side * Shape.UNIT;
  }
  get twice() {
    return this.area() * 2;
  }
  grow() {
    return ++this.side;
  }
}
class Cube extends Shape {
  faces = 6;
  area() {
    return super.area() * this.faces;
  }
}
const cube = new Cube(3);
class Hidden {
  #n = 1;
  read() {
    return this.#n;
  }
}
const hidden = new Hidden();

export const rows = [
  { k: "a", n: 1 },
  { k: "b", n: 2 },
  { k: "a", n: 3 },
];

export const travelling = {
  set: (r) => wanted.has(r.n),
  lookup: (r) => rates[r.k] * r.n,
  nestedLookup: (r) => ({ rate: table[r.k]?.rate, tags: [...table[r.k].tags] }),
  map: (r) => byKey.get(r.k).rate,
  mapEntries: (r) => {
    let sum = r.n;
    for (const [, { rate }] of byKey) sum += rate;
    return sum;
  },
  array: (r) => [names.includes(r.k), names.map((name) => name + r.k), [...names].sort().reverse().join()],
  entries: (r) =>
    Object.entries(table)
      .filter(([key]) => key === r.k)
      .map(([, value]) => value.rate),
  reduce: (r) => Object.values(table).reduce((sum, { rate }) => sum + rate, r.n),
  partOfAnObject: (r) => r.n > config.floor,
  functionsInData: (r) => [rules.every((rule) => rule(r)), handlers[r.k](r.n)],
  regExps: (r) => [word.test(r.k), r.k.replace(everyVowel, (vowel) => vowel.toUpperCase())],
  builtIns: (r) => [
    Math.max(r.n, Math.PI),
    JSON.stringify(table),
    Number.parseInt("7"),
    new Date(r.n) > since,
    since.getTime(),
    weights[r.n],
    NaN,
    undefined,
  ],
  nodeBuiltIns: (r) => [new URL(`https://${r.k}.example/`).hostname, Buffer.from(r.k).toString("hex")],
  ownProperty: (r) => [Object.prototype.hasOwnProperty.call(rates, r.k), r.k in rates, Object.keys(table)],
  cycle: (r) => {
    let at = ring;
    for (let i = 0; i < r.n * 5; i++) at = at.next;
    return at.n;
  },
  identity: () => alias === table && byKey.get("a") === table.a,
  recursion: (r) => [factorial(r.n), isEven(r.n)],
  bound: (r) => addTen(r.n),
  imports: (r) => double(r.n) + LIMITS.high,
  innerFunctions: (r) => {
    const square = (n) => n * n;
    function cubed(n) {
      return square(n) * n;
    }
    return cubed(r.n);
  },
  instance: (r) => cube.twice + r.n,
  construction: (r) => new Cube(r.n).twice,
  ownData: (r) => {
    const seen = new Map();
    seen.set(r.k, []);
    append(seen.get(r.k), r.n);
    return seen;
  },
  shadowed: (
    (Math) => (r) =>
      Math.abs(r.n)
  )({ abs: () => -1 }),
  method(r) {
    return r.n;
  },
  *generator(r) {
    yield r.n;
    yield* names;
  },
  native: String,
};

/** Each with what its reason must name. */
export const staying = {
  assignment: [() => count++, "count"],
  property: [(r) => (rates[r.k] = 1), "rates"],
  deletion: [(r) => delete rates[r.k], "rates"],
  method: [(r) => wanted.add(r.n).size, "wanted"],
  sort: [() => names.sort().length, "names"],
  alias: [
    (r) => {
      const entry = table[r.k];
      entry.rate++;
    },
    "table",
  ],
  helper: [(r) => append(names, r.k), "names"],
  throughResult: [(r) => identity(names).push(r.k), "names"],
  throughCopy: [() => [...byKey.values()].forEach((entry) => entry.tags.pop()), "byKey"],
  throughEntries: [
    () => {
      for (const [, entry] of byKey) entry.rate = 0;
    },
    "byKey",
  ],
  throughNewMap: [
    () => {
      for (const [, entry] of new Map(Object.entries(table))) entry.rate = 0;
    },
    "table",
  ],
  throughLiteral: [
    () => {
      const box = { size: names };
      box.size.pop();
    },
    "names",
  ],
  throughReduce: [() => [1].reduce((list) => list, names).pop(), "names"],
  borrowed: [() => [].push.call(names, 1), "names"],
  prototypeCall: [() => Array.prototype.push.call(names, 1), "names"],
  assign: [(r) => void Object.assign(rates, r), "rates"],
  implicitCall: [() => `${{ toString: () => names.pop() }}`, "names"],
  capturedToString: [() => `${noisy}`, "noisy"],
  result: [(r) => ({ entry: table[r.k] }), "table"],
  intoRow: [(r) => void (r.tags = names), "names"],
  instance: [() => cube.grow(), "cube"],
  privateField: [() => hidden.read(), "hidden"],
  getter: [() => counter.next, "count"],
  proxy: [() => proxy.x, "proxy"],
  regExp: [(r) => everyVowel.test(r.k), "everyVowel"],
  date: [() => since.setTime(0), "since"],
  weakMap: [(r) => config.secret.has(r), "config"],
  imported: [() => tally(), "calls"],
  process: [() => process.pid, "process"],
  console: [(r) => console.log(r), "console"],
  async: [async (r) => r, "async"],
};
