/** Vitest's global set-up: tests always run against a bundle of the present source. */
export async function setup() {
  await import("./bundle.js");
}
