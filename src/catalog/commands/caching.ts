import type { CacheKey } from "../cache.js";
import type { Engine } from "../engine.js";
import { findAny, requireAny } from "../lookup.js";
import { type Name, nameText } from "../names.js";
import { tablePlan } from "../plans.js";
import { cacheKeyOf } from "../views.js";
import type { Handlers } from "./handlers.js";
import { viewCommands } from "./views.js";

export function cacheKeyOfName(engine: Engine, name: Name): CacheKey {
  const found = requireAny(engine, name);
  return "record" in found ? nameText(found.name) : cacheKeyOf(found);
}

export const cachingCommands = {
  async cache({ name, lazy, query }, engine) {
    if (query) {
      const view = { kind: "createView", name, scope: "temporary", ifExists: "fail", properties: {}, query } as const;
      await viewCommands.createView(view, engine);
    }
    engine.shared.cache.add(cacheKeyOfName(engine, name));
    if (!lazy) await engine.drain(await engine.analyze(tablePlan(name)));
  },
  uncache({ name, ifExists }, engine) {
    if (!ifExists || findAny(engine, name)) engine.shared.cache.remove(cacheKeyOfName(engine, name));
  },
  clearCache: (_, engine) => engine.shared.cache.clear(),
  refresh({ name }, engine) {
    if (!name) return engine.shared.cache.refreshAll();
    const key = cacheKeyOfName(engine, name);
    if (typeof key === "string") engine.shared.cache.tableChanged(key);
    else engine.shared.cache.refresh(key);
  },
} satisfies Handlers;
