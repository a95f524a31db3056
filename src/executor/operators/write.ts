import type { Batch } from "../../batch/vector.js";
import type { WriteJob } from "../../plan/relation.js";
import { writePartition } from "../../sources/index.js";
import type { Batches, TaskContext } from "../tasks/task.js";

export async function* write(
  { job }: { readonly job: WriteJob },
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const files = await writePartition(job, task.partition, batches);
  if (files.length > 0) yield { length: files.length, columns: [{ kind: "values", data: files }] };
}
