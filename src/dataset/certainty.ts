// A name whose type is a union, and a list whose type is no tuple, are settled only at run time. The row type may
// promise nothing that depends on which they turn out to be.

type IfAlone<K, All = K> = K extends unknown ? ([All] extends [K] ? K : never) : never;

/** `K` if it can be one value alone, and otherwise nothing. */
export type Sole<K> = IfAlone<K> extends infer One ? (One extends string | number ? Exact<One> : One) : never;

type Exact<K extends string | number> = Record<never, 0> extends Record<K, 0> ? never : K;

/** The values that a list of this type surely holds. Of a union of lists, nothing is sure. */
export type Certain<List extends readonly unknown[]> = [IfAlone<List>] extends [never]
  ? never
  : { [I in keyof List & `${number}`]: Sole<List[I]> }[keyof List & `${number}`];

/** The values that it may hold or not. */
export type Doubtful<List extends readonly unknown[]> = Exclude<List[number], Certain<List>>;
