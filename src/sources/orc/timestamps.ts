// ORC's timestamps are wall-clock times, which Java's reader puts in the machine's zone. Here that is the session's.
// Those written in UTC are taken as instants, as Spark takes them on a machine in UTC whatever its session's zone.
import { vectorOf } from "../../batch/build.js";
import { TIMESTAMP } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import {
  checkZone,
  findZone,
  fromLocalMicros,
  joinMicros,
  MICROS_PER_SECOND,
  toLocalMicros,
  type Zone,
} from "../../values/datetime/index.js";
import { add, floorDiv, floorMod } from "../../values/whole.js";
import { FIRST_MODERN_MICROS, rebase, standardOffset } from "../columnar/calendar.js";
import { checkWholes, type FlatVector, mapValues } from "../columnar/vectors.js";
import { EPOCH_SECONDS } from "./definitions.js";
import type { IntegerRuns } from "./runs.js";

export interface Clock {
  /** Absent for instants. */
  readonly writerZone?: string;
  readonly timeZone: string;
  readonly isJulian: boolean;
}

/** What a count of nanoseconds is multiplied by, from its last three bits. */
const NANO_SCALES = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

function nanosOf(code: Whole): number {
  const nanos = Number(floorDiv(code, 8)) * NANO_SCALES[Number(floorMod(code, 8))];
  if (Math.abs(nanos) >= 1e9) throw new Error("a timestamp has more than a second of nanoseconds.");
  return nanos;
}

function zoneOf(name: string): Zone {
  const zone = findZone(name);
  if (!zone) throw new Error(`it was written in the unknown time zone ${JSON.stringify(name)}.`);
  return zone;
}

export function timestampReader(
  secondRuns: IntegerRuns,
  nanoRuns: IntegerRuns,
  clock: Clock,
): (count: number) => FlatVector {
  const [writer, reader] = [zoneOf(clock.writerZone ?? "UTC"), checkZone(clock.timeZone)];
  const epoch = EPOCH_SECONDS - writer.offsetAt(EPOCH_SECONDS);
  const keepsInstants = writer.fixedOffset === 0 || /^(Etc\/)?(UTC|GMT)$/.test(writer.id) || writer.id === reader.id;
  const inCalendar = (vector: FlatVector, zone: string): FlatVector =>
    clock.isJulian ? rebase(vector, TIMESTAMP, { zone, refuse: false }) : vector;
  const oldOffset = standardOffset(writer) * MICROS_PER_SECOND;
  const wallClock = (micros: Whole): Whole =>
    micros < FIRST_MODERN_MICROS ? add(micros, oldOffset) : toLocalMicros(micros, writer);

  return (count) => {
    const [seconds, codes] = [secondRuns.read(count).data, nanoRuns.read(count).data] as ArrayLike<Whole>[];
    const micros = new Array<Whole>(count);
    for (let i = 0; i < count; i++) {
      const [second, nanos] = [add(seconds[i], epoch), codes[i] === 0 ? 0 : nanosOf(codes[i])];
      // Java's writer rounds milliseconds towards zero to get the seconds.
      const whole = second < 0 && nanos > 999_999 ? add(second, -1) : second;
      micros[i] = joinMicros(whole, MICROS_PER_SECOND, Math.floor(nanos / 1000));
    }
    const instants = checkWholes(vectorOf(micros, TIMESTAMP) as FlatVector, TIMESTAMP);
    if (keepsInstants) return inCalendar(instants, writer.id);
    const local = inCalendar(mapValues(instants, TIMESTAMP, TIMESTAMP, wallClock), "UTC");
    return mapValues(local, TIMESTAMP, TIMESTAMP, (value: Whole) => fromLocalMicros(value, reader));
  };
}
