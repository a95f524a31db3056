// Cuts SQL text into tokens, each followed by a space. A name keeps its dots. A string becomes `'`, and a name in
// backticks becomes a backtick and its index in a list, since it may hold any character.

type Space = " " | "\n" | "\t" | "\r";
type Quote = "'" | '"';
type Sign = "(" | ")" | "[" | "]" | "," | ";" | ":" | "?" | "+" | "-" | "*" | "/" | "%" | "=" | "<" | ">" | "!";
type BitSign = "|" | "&" | "^" | "~";
type Pair = "<=" | ">=" | "<>" | "!=" | "==" | "!<" | "!>" | "<<" | ">>" | "||" | "|>" | "->" | "=>" | "::";

export type Punctuation = Sign | BitSign | Pair | "<=>";

/** The text that is left, the tokens so far, and the quoted names. */
type State<Rest = string, Tokens = string, Quoted = string[]> = [Rest, Tokens, Quoted];

/** Text that cannot be cut ends with no tokens. */
type Failed = ["", "", []];

type WordAt<Text, Word extends string = ""> = Text extends `${infer First}${infer Rest}`
  ? First extends Space | Quote | Sign | BitSign | "`"
    ? Word
    : WordAt<Rest, `${Word}${First}`>
  : Word;

/** Only the text up to a space is walked, so the compiler remembers the answer for a word that comes again. */
type FirstWord<Text> = WordAt<Text extends `${infer Chunk} ${string}` ? Chunk : Text>;

type Step<S extends State> = S[0] extends `${infer First}${infer Rest}`
  ? First extends Space
    ? State<Rest extends `   ${infer Indented}` ? Indented : Rest, S[1], S[2]>
    : First extends Quote
      ? InString<First, Rest, S[1], S[2]>
      : First extends "`"
        ? InBackticks<Rest, S[1], S[2]>
        : First extends Sign | BitSign
          ? AtSign<S[0], First, Rest, S[1], S[2]>
          : AtWord<S[0], FirstWord<S[0]>, S[1], S[2]>
  : S;

type AtWord<Text, Word extends string, Tokens extends string, Quoted> = Text extends `${Word}${infer Rest}`
  ? [Word, Rest] extends ["r" | "R", `${infer Mark extends Quote}${infer Raw}`]
    ? Raw extends `${string}${Mark}${infer After}`
      ? State<After, `${Tokens}' `, Quoted>
      : Failed
    : State<Rest, `${Tokens}${Word}${Word extends `${number}` ? " " : Word extends `${string}.` ? "" : " "}`, Quoted>
  : Failed;

/** A doubled quote reads as two strings side by side, which SQL takes for one. */
type InString<
  Mark extends string,
  Text,
  Tokens extends string,
  Quoted,
> = Text extends `${infer Body}${Mark}${infer After}`
  ? Body extends `${infer Plain}\\${string}`
    ? Text extends `${Plain}\\${string}${infer Unescaped}`
      ? State<`${Mark}${Unescaped}`, Tokens, Quoted>
      : Failed
    : State<After, `${Tokens}' `, Quoted>
  : Failed;

type InBackticks<Text, Tokens extends string, Quoted extends string[]> = Text extends `${infer Name}\`${infer After}`
  ? After extends `\`${string}`
    ? Failed
    : State<After, `${Tokens}\`${Quoted["length"]}${After extends `.${string}` ? "" : " "}`, [...Quoted, Name]>
  : Failed;

/** Comments nest. An inner one's opening is dropped together with the first closing. */
type InComment<Text, Tokens, Quoted> = Text extends `${infer Body}*/${infer After}`
  ? State<Body extends `${string}/*${infer Inner}` ? `/* ${Inner} ${After}` : After, Tokens, Quoted>
  : Failed;

type InLineComment<Text, Tokens, Quoted> = Text extends `${infer Line}\n${infer After}`
  ? State<Line extends `${string}\\` ? `--${After}` : After, Tokens, Quoted>
  : State<"", Tokens, Quoted>;

type AtSign<Text, First extends string, Rest, Tokens extends string, Quoted> = Text extends `--${infer Comment}`
  ? InLineComment<Comment, Tokens, Quoted>
  : Text extends `/*${infer Comment}`
    ? InComment<Comment, Tokens, Quoted>
    : Text extends `<=>${infer After}`
      ? State<After, `${Tokens}<=> `, Quoted>
      : Rest extends `${infer Second}${infer After}`
        ? `${First}${Second}` extends Pair
          ? State<After, `${Tokens}${First}${Second} `, Quoted>
          : State<Rest, `${Tokens}${First} `, Quoted>
        : State<Rest, `${Tokens}${First} `, Quoted>;

type Twice<S> = S extends State ? Step<Step<S> extends infer Next extends State ? Next : never> : never;

/** Many steps a turn, so that long text fits in the turns that the compiler allows. */
type Run<S> = S extends ["", ...unknown[]] ? S : Run<Times6<Times6<Times6<S>>>>;

type Times6<S> = Twice<Twice<Twice<S>>>;

export type Tokenize<Text> = Run<[Text, "", []]>;
