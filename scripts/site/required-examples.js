// A TypeDoc plugin that asks for an example on each function and class.
import { Application, ReflectionKind } from "typedoc";

function hasExample(reflection) {
  const parts = [...(reflection.signatures ?? []), ...(reflection.children ?? [])];
  return reflection.comment?.getTag("@example") !== undefined || parts.some(hasExample);
}

export function load(app) {
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const reflection of project.getReflectionsByKind(ReflectionKind.Function | ReflectionKind.Class)) {
      if (!hasExample(reflection)) app.logger.validationWarning(`${reflection.getFriendlyFullName()} has no example`);
    }
  });
}
