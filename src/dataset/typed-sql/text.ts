// Typed SQL is read by the compiler, in these steps:
//   tokens.ts     text to tokens, without strings' contents and comments
//   groups.ts     tokens to a flat string for each pair of parentheses, with keywords told from names
//   queries.ts    those strings to a table's columns, through select.ts, relations.ts and expressions.ts
//   faults.ts     names that certainly mean nothing
// The compiler allows 100 types inside one another and 1,000 turns of a loop, so every loop and every descent is bounded.
// Past a bound, as for any syntax that is not known here, the answer is `unknown`.

export type List = readonly unknown[];

/** A token that no rule reads. */
export type Unread = "UNREAD";

/** The parts between the separators. Those past the 500th are left unread. */
export type Split<Text, Separator extends string, Done extends List = []> = "500" extends keyof Done
  ? [...Done, Unread]
  : Text extends `${infer Part}${Separator}${infer Rest}`
    ? Split<Rest, Separator, [...Done, Part]>
    : [...Done, Text];

export type Before<Text, Mark extends string> = Text extends `${infer Start}${Mark}${string}` ? Start : Text;

export type Has<Text extends string, Token extends string> = ` ${Text} ` extends `${string} ${Token} ${string}`
  ? true
  : false;

/** What follows a clause's keyword, or `""` if there is no such clause. */
export type Clause<
  Text extends string,
  Keyword extends string,
> = `${Text} ;` extends `${string}; ${Keyword} ${infer Body} ;${string}` ? Body : "";

export type IsNever<T> = [T] extends [never] ? true : false;

/** A depth is a string with a dot for about every three types that stand inside one another. */
export type Deeper<Depth extends string> = `${Depth}.`;

export type TooDeep = `.......................${string}`;

/** The text from its 17th character on. In a pattern, `${string}` before another takes one character. */
export type After16<Text> =
  Text extends `${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${string}${infer Rest}`
    ? Rest
    : "";

type After64<Text> = After16<After16<After16<After16<Text>>>>;

/** Whether the text has more than 16,384 characters. */
export type IsTooLong<Text, Blocks extends List = []> = Text extends ""
  ? false
  : Blocks["length"] extends 64
    ? true
    : IsTooLong<After64<After64<After64<After64<Text>>>>, [...Blocks, 0]>;
