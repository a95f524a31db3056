// Node.js cannot open a pseudo-terminal, so this makes a process take its pipes for one.
import { WriteStream } from "node:tty";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  const { stdin, stdout, stderr } = process;
  Object.assign(stdin, { isTTY: true, setRawMode: (isRaw) => Object.assign(stdin, { isRaw }) });
  for (const stream of [stdout, stderr]) {
    const { hasColors, getColorDepth } = WriteStream.prototype;
    Object.assign(stream, { isTTY: true, columns: 200, hasColors, getColorDepth });
  }
  // One terminal shows both streams in the order in which they were written.
  stderr.write = stdout.write.bind(stdout);
}
