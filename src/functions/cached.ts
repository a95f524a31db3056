const MAX_KEPT = 256;

/** Compiles each pattern once. One that is the same in every row costs a single comparison. */
export function cached<K, V>(compile: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  let lastKey: K | undefined;
  let last: V;
  return (key) => {
    if (key === lastKey) return last;
    if (!known.has(key)) {
      if (known.size >= MAX_KEPT) known.clear();
      known.set(key, compile(key));
    }
    lastKey = key;
    return (last = known.get(key)!);
  };
}
