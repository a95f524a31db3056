import { once } from "node:events";
import { inspect, isDeepStrictEqual } from "node:util";
import { serialize } from "node:v8";
import { Worker } from "node:worker_threads";
import { rows, staying, travelling } from "./cases.js";

const WORKER = `
  const { parentPort, workerData: { library, bytes, rows } } = require("node:worker_threads");
  import(library).then(({ unpack }) => parentPort.postMessage(bytes.map((each) => {
    const [fn] = unpack(require("node:v8").deserialize(each));
    try {
      return rows.map((row) => fn(row)).map((result) => (result?.next ? [...result] : result));
    } catch (error) {
      return String(error);
    }
  })));`;

/** Runs every case here and on a worker, and lists what went wrong. `library` is the URL of the built module. */
export async function faultsOf({ pack }, library) {
  const faults = [];
  const packOne = (value) => pack([{ value, role: "it" }]);
  for (const [name, [fn, named]] of Object.entries(staying)) {
    const { reason = "travels" } = packOne(fn);
    if (!reason.includes(named)) faults.push(`${name}: ${reason}`);
  }
  const moved = Object.entries(travelling).flatMap(([name, fn]) => {
    const { packed, reason } = packOne(fn);
    if (reason) faults.push(`${name}: ${reason}`);
    return packed ? [{ name, fn, bytes: serialize(packed) }] : [];
  });
  const workerData = { library, rows, bytes: moved.map(({ bytes }) => bytes) };
  const [results] = await once(new Worker(WORKER, { eval: true, workerData, execArgv: [] }), "message");
  moved.forEach(({ name, fn }, index) => {
    const expected = rows.map((row) => fn(row)).map((result) => (result?.next ? [...result] : result));
    if (!isDeepStrictEqual(results[index], expected)) faults.push(`${name}: ${inspect(results[index])}`);
  });
  return faults;
}
