/** Operators that always compute their first operand, and that generated queries chain by the hundred. */
export const CHAINED_OPERATORS: ReadonlySet<string> = new Set(["+", "-", "*", "/", "%", "div", "&", "|", "^"]);

/** The tallest tree that every stage has room for on the stack. */
export const MAX_DEPTH = 1024;

/** What a call counts for, on top of its first operand. Only chains of operators are compiled without recursion. */
export const depthOfLink = (name: string): number => (CHAINED_OPERATORS.has(name) ? 1 : 2);
