// Tells keywords from names, and moves what stands in parentheses, brackets or CASE … END into a list of groups. Each
// group is then a flat string, which a pattern can cut at its own commas and keywords.
//
//   $a.b   a name where an operand is due      #3       group 3, in parentheses     0     a whole number
//   @a     any other word, such as an alias    sum#3    a call                      0.5   any other number
//   :a ?0  a parameter                         CASE#3   a CASE                      '     a string
import type { Constant, Infix, IntervalUnit, ItemEnd, JoinWord, Ordering, Prefix, TypedLiteral } from "./keywords.js";
import type { After16, Unread } from "./text.js";
import type { Punctuation } from "./tokens.js";

/** What changes seldom: the groups that are still open, those that have ended, and the parameters. */
type Found<Open = string[], Groups = string[], Named = string, Positional = unknown[]> = [
  Open,
  Groups,
  Named,
  Positional,
];

/**
 * `Last` is `"operand"` after one, and otherwise the token after which one is due. A tuple that was written out in a
 * step would keep a reference to the state before it, and so grow too deep.
 */
type State<Tokens = string, Group = string, Last = string, Rest = Found> = [Tokens, Group, Last, Rest];

type Failed = ["", "", "operand", [[], [], never, []]];

type Trimmed<Group> = Group extends ` ${infer Text}` ? Text : Group;

type Emit<S extends State, Rest, Token extends string, Last = "operand"> = State<Rest, `${S[1]} ${Token}`, Last, S[3]>;

type Skip<S extends State, Rest> = State<Rest, S[1], S[2], S[3]>;

type Open<S extends State, Rest, Label extends string> = State<
  Rest,
  "",
  "(",
  Found<[`${S[1]} ${Label}#`, ...S[3][0]], S[3][1], S[3][2], S[3][3]>
>;

type Close<S extends State, Rest> = S[3][0] extends [infer Outer extends string, ...infer Others]
  ? State<Rest, `${Outer}${S[3][1]["length"]}`, "operand", Found<Others, [...S[3][1], Trimmed<S[1]>], S[3][2], S[3][3]>>
  : Failed;

type Marker<S extends State, Rest, Token extends string, Named, Positional> = State<
  Rest,
  `${S[1]} ${Token}`,
  "operand",
  Found<S[3][0], S[3][1], Named, Positional>
>;

type Step<S extends State> = S[0] extends `${infer Token} ${infer Rest}`
  ? Token extends ")" | "]"
    ? Close<S, Rest>
    : Token extends "(" | "["
      ? Open<S, Rest, Token extends "[" ? "ITEM" : "">
      : Token extends ";" | "|>"
        ? [Token, Rest] extends [";", ""]
          ? Skip<S, Rest>
          : Failed
        : Rest extends `${infer Next} ${infer After}`
          ? Read<S, Token, Uppercase<Token>, Rest, Uppercase<Next>, After>
          : Read<S, Token, Uppercase<Token>, Rest, "", "">
  : S[0] extends ""
    ? S
    : Failed;

/** `Key` is the token in upper case, and `Next` the one after it. `Rest` starts at `Next`, and `After` behind it. */
type Read<S extends State, Token extends string, Key, Rest extends string, Next, After> = [Key, Next] extends [
  infer Word extends keyof Ordering,
  "BY",
]
  ? Emit<S, After, Ordering[Word], "BY">
  : S[2] extends "operand"
    ? AfterOperand<S, Token, Key, Rest, Next, After>
    : Key extends Punctuation
      ? SignAsOperand<S, Key, Rest>
      : Key extends "'"
        ? Emit<S, Rest, "'">
        : WordAsOperand<S, Token, Key, Rest, Next, After>;

type SignAsOperand<S extends State, Key extends string, Rest> = Key extends "*"
  ? Emit<S, Rest, "$*">
  : Key extends "-" | "+" | "~"
    ? Emit<S, Rest, "SIGN", "SIGN">
    : Key extends "?"
      ? Marker<S, Rest, `?${S[3][3]["length"]}`, S[3][2], [...S[3][3], unknown]>
      : [Key, Rest] extends [":", `${infer Name} ${infer After}`]
        ? Marker<S, After, `:${Name}`, S[3][2] | Name, S[3][3]>
        : Key extends "!"
          ? Emit<S, Rest, "NOT", "NOT">
          : Emit<S, Rest, Unread, Unread>;

type IsPrefix<Last, Key, Next> = Last extends keyof Prefix
  ? Key extends Prefix[Last]
    ? Next extends
        | ItemEnd
        | Exclude<keyof Infix, "*" | "+" | "-" | "BETWEEN" | "SELECT">
        | "END"
        | (Key extends "VALUES" | "TABLE" ? "*" | "+" : never)
      ? Key extends "SELECT" | "WHEN"
        ? true
        : false
      : true
    : false
  : false;

type PrefixToken<Key> = Key extends Exclude<keyof Infix, "BETWEEN"> ? Infix[Key] : Key & string;

type WordAsOperand<S extends State, Token extends string, Key, Rest extends string, Next, After> =
  IsPrefix<S[2], Key, Next> extends true
    ? Key extends "ALL" | "DISTINCT"
      ? [Key, S[2]] extends ["DISTINCT", "("]
        ? Emit<S, Rest, "DISTINCT", "DISTINCT">
        : Skip<S, Rest>
      : Emit<S, Rest, PrefixToken<Key>, PrefixToken<Key>>
    : Key extends "NOT"
      ? Emit<S, Rest, "NOT", S[2] extends "IS" ? "IS" : "NOT">
      : [S[2], Key, Next] extends ["IS", "DISTINCT", "FROM"]
        ? Skip<S, After>
        : Key extends "CASE"
          ? Next extends ItemEnd
            ? Emit<S, Rest, `$${Token}`>
            : Open<S, Rest, "CASE">
          : Next extends "("
            ? Open<S, After, Lowercase<Token>>
            : [Key, Next] extends ["INTERVAL", "'" | "-" | "+" | `${number}`]
              ? Emit<S, AfterInterval<Rest>, "INTERVAL">
              : [Key, Next] extends [infer Type extends keyof TypedLiteral, "'"]
                ? Emit<S, After, TypedLiteral[Type]>
                : Emit<S, Rest, Key extends keyof Constant ? Constant[Key] : NumberOrName<Token, Key>>;

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** A whole number of very many digits is a decimal to Spark, or too large for a `number`. */
type NumberOrName<Token extends string, Key> = Token extends `${Digit | "."}${string}`
  ? Key extends `${bigint}` | `${bigint}${"L" | "S" | "Y"}`
    ? After16<Key> extends ""
      ? "0"
      : Unread
    : Key extends `${number}BD`
      ? "DECIMAL"
      : Key extends `${string}.${string}`
        ? Key extends `${number}${"" | "D" | "F" | "E"}`
          ? "0.5"
          : Unread
        : Key extends `${bigint}${"D" | "F" | "E" | `E${bigint}`}`
          ? "0.5"
          : Unread
  : `$${Token}`;

type AfterInterval<Tokens> = Tokens extends `${"- " | "+ "}${infer Unsigned}`
  ? AfterUnits<Unsigned, "unit">
  : AfterUnits<Tokens, "unit">;

/** Values and units take turns, with TO between two units. */
type AfterUnits<Tokens, Last> = Tokens extends `${infer Token} ${infer Rest}`
  ? [Last, Uppercase<Token>] extends ["unit", "'" | `${number}` | "TO"]
    ? AfterUnits<Rest, "value">
    : [Last, Uppercase<Token>] extends ["value", IntervalUnit]
      ? AfterUnits<Rest, "unit">
      : Tokens
  : Tokens;

/** A join starts with a comma, like the other way to add a table, and is followed by the words that say its kind. */
type ReadJoin<S extends State, Tokens, Words extends string = ""> = Tokens extends `${infer Word} ${infer Rest}`
  ? Uppercase<Word> extends "JOIN"
    ? Emit<S, Rest, `,${Words} JOIN`, ",">
    : Uppercase<Word> extends JoinWord
      ? ReadJoin<S, Rest, `${Words} ${Uppercase<Word>}`>
      : Failed
  : Failed;

type AfterOperand<
  S extends State,
  Token extends string,
  Key,
  Rest extends string,
  Next,
  After,
> = Key extends keyof Infix
  ? Key extends Punctuation
    ? Emit<S, Rest, Infix[Key], Infix[Key]>
    : Next extends ItemEnd
      ? Emit<S, Rest, `@${Token}`>
      : IsStarExcept<S[1], Key, Rest> extends true
        ? Emit<S, Rest, "WITHOUT">
        : Emit<S, Rest, Infix[Key], Infix[Key]>
  : Key extends "AS" | "::" | "OVER"
    ? Naming<S, Token, Key, Rest, Next>
    : Key extends Punctuation
      ? Emit<S, Rest, Key extends "->" | "=>" ? "->" : Unread, Unread>
      : Key extends JoinWord
        ? Next extends Exclude<ItemEnd, ")">
          ? Emit<S, Rest, `@${Token}`>
          : ReadJoin<S, S[0]>
        : [Key, S[3][0]] extends ["END", [`${string}CASE#`, ...unknown[]]]
          ? Close<S, Rest>
          : Modifier<S, Token, Key, Rest, Next, After>;

type IsStarExcept<Group, Key, Rest extends string> = [Group, Key] extends [`${string}*`, "EXCEPT"]
  ? Rest extends `( ${infer First} ${string}`
    ? Uppercase<First> extends "SELECT"
      ? false
      : true
    : false
  : false;

/** The word after one of these is an alias, a type or a window, whatever it is elsewhere. */
type Naming<S extends State, Token extends string, Key, Rest, Next> = [Key, Next] extends ["OVER", ItemEnd]
  ? Emit<S, Rest, `@${Token}`>
  : Next extends "("
    ? Emit<S, Rest, Key & string>
    : Rest extends `${infer Word} ${infer After}`
      ? [Key, After] extends ["::", `< ${string}`]
        ? Failed
        : Emit<S, After, Key extends "AS" ? `AS @${Word}` : `${Key & string} ${Lowercase<Word>}`>
      : Failed;

type LateralView<S extends State, Tokens> = Tokens extends `${infer Word} ${infer Rest}`
  ? Uppercase<Word> extends "OUTER"
    ? Emit<S, Rest, "; VIEW OUTER", "VIEW">
    : Emit<S, Tokens, "; VIEW", "VIEW">
  : Failed;

/** Words that change no type are dropped. */
type Modifier<S extends State, Token extends string, Key, Rest, Next, After> = [Key, Next] extends
  ["NULLS", "FIRST" | "LAST"] | ["IGNORE" | "RESPECT", "NULLS"]
  ? Skip<S, After>
  : Key extends "'" | "NOT"
    ? Skip<S, Rest>
    : [Key, Next] extends ["LATERAL", "VIEW"]
      ? LateralView<S, After>
      : [Key, Next] extends ["WITHIN", "GROUP"]
        ? Emit<S, After, "WITHIN">
        : [Key, Next] extends ["FILTER" | "PIVOT" | "UNPIVOT" | "TABLESAMPLE", "("]
          ? Emit<S, Rest, Key & string>
          : Emit<S, Rest, Token extends `.${string}` ? Token : `@${Token}`>;

type Twice<S> = S extends State ? Step<Step<S> extends infer Next extends State ? Next : never> : never;

type Times6<S> = Twice<Twice<Twice<S>>>;

type Run<S> = S extends ["", ...unknown[]] ? S : Run<Times6<Times6<Times6<S>>>>;

/** The outermost group, which is empty if the tokens cannot be read, then the others and the parameters. */
export type Group<Tokens> =
  Run<[Tokens, "", "(", Failed[3]]> extends ["", infer Main, string, [[], infer Groups, infer Named, infer Positional]]
    ? [main: Trimmed<Main>, groups: Groups, named: Named, positional: Positional]
    : ["", [], never, []];
