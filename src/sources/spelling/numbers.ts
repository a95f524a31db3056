export type DecimalMark = "." | ",";

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|kr\.?|zł|Kč|元|円)`;
const DECORATED = new RegExp(
  String.raw`^(\()?([+-])? ?(?:${CURRENCY} ?)?([+-])?([\d.,](?:[\d.,' ]*[\d.,])?)(e[+-]?\d+)?(-)?(?: ?${CURRENCY})?(\))?$`,
  "iu",
);
const LONGEST_NUMBER = 1000;

/** Groups of three, or of two and then three as in India, set apart by one sign throughout. */
const grouped = (signs: string): string => String.raw`[1-9]\d{0,2}(?<g>[${signs}])(?:\d{2,3}\k<g>)*\d{3}`;
const BODIES = {
  ".": new RegExp(String.raw`^(?:\d*|${grouped(",' ")})(?:\.\d*)?$`),
  ",": new RegExp(String.raw`^(?:\d*|${grouped(".' ")})(?:,\d*)?$`),
};

/** A number as people write it, such as `(1.234,50 €)`, in Java's spelling. Nothing if it is none with that mark. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const tidy = /^[ -~]*$/.test(text) ? text : text.replace(/[²³¹⁰-⁹]/g, "?").normalize("NFKC");
  const parts = DECORATED.exec(tidy.trim().replace(/[−–]/g, "-").replaceAll("’", "'"));
  if (!parts) return undefined;
  const [, open, before, inside, body, exponent = "", after, close] = parts;
  const signs = [open && "-", before, inside, after].filter(Boolean);
  if (signs.length > 1 || !open !== !close || !/\d/.test(body) || !BODIES[mark].test(body)) return undefined;
  const digits = body.replace(mark === "." ? /[,' ]/g : /[.' ]/g, "").replace(",", ".");
  return (signs[0] === "-" ? "-" : "") + digits + exponent;
}

/** Settles a file's decimal mark by the cells that can be read with only one. */
export class MarkPoll {
  private points = 0;
  private commas = 0;
  /** Whether a cell such as `1.234` was seen, which reads both ways. */
  hasTie = false;
  /** Whether one such as `1,234` was, which Spark does not read. */
  hasCommaTie = false;
  private hasGroupedInteger = false;

  add(text: string, isIntegral: boolean): void {
    if (!/[.,．，]/.test(text)) return;
    const [withPoint, withComma] = [plainNumber(text, "."), plainNumber(text, ",")];
    if (withPoint === withComma) return;
    if (withComma === undefined) this.points++;
    else if (withPoint === undefined) this.commas++;
    else {
      this.hasTie = true;
      this.hasCommaTie ||= text.includes(",");
      this.hasGroupedInteger ||= isIntegral && text.includes(",");
    }
  }

  get isSettled(): boolean {
    return this.points + this.commas > 0;
  }

  get mark(): DecimalMark | undefined {
    if (this.isSettled) return this.commas > this.points ? "," : ".";
    // In a column of whole numbers, 1,234 can only be a thousand and more.
    return this.hasGroupedInteger ? "." : undefined;
  }
}
