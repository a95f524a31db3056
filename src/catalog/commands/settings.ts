import { redact } from "../conf.js";
import { report } from "../plans.js";
import type { Handlers } from "./handlers.js";

export const settingCommands = {
  set({ key, value }, { conf }) {
    if (key !== undefined && value !== undefined) conf.set(key, value);
    const keys = key === undefined ? Object.keys(conf.getAll()).sort() : [key];
    return report(
      ["key", "value"],
      keys.map((name) => [name, redact(name, conf.get(name) ?? "<undefined>")]),
    );
  },
  reset: ({ key }, { conf }) => conf.reset(key),
} satisfies Handlers;
