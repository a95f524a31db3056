import type { Transform } from "../codec.js";
import type { Walk } from "./walk.js";

export type ZodFunction = (value: unknown, context: unknown) => unknown;

/** Gives a function of Zod 3 or 4 the context through which it reports issues. The result captures nothing else. */
export function withIssueContext(what: string, transform: ZodFunction, walk: Walk): Transform {
  return walk.code(what, (value: unknown) => {
    const issues: (string | { message?: string; code?: string })[] = [];
    const addIssue = (issue: string): number => issues.push(issue);
    const result = transform(value, { value, issues, addIssue, path: [] });
    if (issues.length === 0) return result;
    const issue = issues[0];
    const schemaIssue = typeof issue === "string" ? issue : (issue.message ?? issue.code ?? "invalid input");
    throw Object.assign(new Error(schemaIssue), { schemaIssue });
  });
}

/** For a refinement that says nothing unless it reports an issue. */
export function passing(refinement: Transform, walk: Walk): Transform {
  const run = refinement.value;
  return walk.code("refinement", (value: never) => {
    const result = run(value);
    return result instanceof Promise ? result : true;
  });
}
