// A TypeDoc plugin that asks for a comment on each export and its members, and an example on each function and class.
// TypeDoc's own check also asks for one on each field of an anonymous type in a signature.
import { Application, ReflectionKind } from "typedoc";

/** Those of a class, an interface, or an object such as `Encoders`. */
function membersOf(reflection) {
  const holder = reflection.kindOf(ReflectionKind.Variable) ? reflection.type?.declaration : reflection;
  return (holder?.children ?? []).filter((member) => !member.kindOf(ReflectionKind.Constructor));
}

function commentsOn(reflection) {
  const signatures = [...reflection.getAllSignatures(), ...(reflection.type?.declaration?.signatures ?? [])];
  return [reflection, ...signatures].flatMap(({ comment }) => comment ?? []);
}

const hasContract = (reflection) => commentsOn(reflection).some(({ summary }) => summary.length > 0);
const hasExample = (reflection) => commentsOn(reflection).some((comment) => comment.getTag("@example"));

export function load(app) {
  const report = (reflection, lack) => app.logger.validationWarning(`${reflection.getFriendlyFullName()} has ${lack}`);
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const exported of project.children.flatMap(({ children }) => children)) {
      if (exported.isReference()) continue;
      const parts = [exported, ...membersOf(exported)];
      for (const part of parts) if (!hasContract(part)) report(part, "no comment");
      const isCalled = exported.kindOf(ReflectionKind.Function | ReflectionKind.Class);
      if (isCalled && !parts.some(hasExample)) report(exported, "no example");
    }
  });
}
