import type { ProgressEvent } from "./watch.js";

const BAR_WIDTH = 24;
const LEAST_BAR_WIDTH = 8;

function scaled(amount: number, units: readonly string[]): string {
  let [rest, unit] = [amount, 0];
  for (; rest >= 999.95 && unit < units.length - 1; unit++) rest /= 1000;
  return `${unit === 0 ? Math.round(rest) : rest.toFixed(1)}${units[unit]}`;
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** One line that is shorter than the terminal, so that it never wraps. */
export function progressLine(event: ProgressEvent, columns: number): string {
  const { rows, bytes, fraction, elapsedMilliseconds, remainingMilliseconds } = event;
  const figures = [
    `${Math.floor(fraction * 100)}%`.padStart(4),
    `${scaled(rows, ["", "K", "M", "B", "T"])} rows`,
    ...(bytes > 0 ? [scaled(bytes, [" B", " kB", " MB", " GB", " TB"])] : []),
    remainingMilliseconds === undefined
      ? `${duration(elapsedMilliseconds)} so far`
      : `${duration(remainingMilliseconds)} left`,
  ].join("  ");
  const width = Math.min(BAR_WIDTH, columns - figures.length - 4);
  if (width < LEAST_BAR_WIDTH) return figures.slice(0, columns - 1);
  return `[${"=".repeat(Math.floor(fraction * width)).padEnd(width)}] ${figures}`;
}
