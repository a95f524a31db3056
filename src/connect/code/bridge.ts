// Spark Connect can run only Python and JVM functions. This one pipes Arrow batches to a Node.js child, which the
// Python worker keeps for its later tasks. Node.js asks for each batch, so neither side needs a thread.

/** The kinds of frame: one byte, then the payload's length in four, then the payload. */
export const FRAME = { start: 1, batch: 2, end: 3, wanted: 4, failed: 5 } as const;

const BRIDGE = `
import base64, json, os, signal, struct, subprocess, sys, types

def fail(fault):
    mark = "flintset" + "-fault"
    raise RuntimeError("<%s>%s</%s>" % (mark, base64.b64encode(fault).decode(), mark)) from None

def refuse(condition, reason):
    fail(json.dumps({"condition": condition, "reason": reason}).encode())

def dying_with_parent():
    # Spark kills the Python of a task that is cancelled, and a busy child would not notice. Only Linux has a way.
    try:
        import ctypes
        prctl, set_death_signal = ctypes.CDLL(None).prctl, 1
        return lambda: prctl(set_death_signal, signal.SIGKILL)
    except (ImportError, AttributeError, OSError):
        return None

class Child:
    def __init__(self, node, script):
        child_reads, writes = os.pipe()
        reads, child_writes = os.pipe()
        self.reader, self.writer = open(reads, "rb"), open(writes, "wb")
        try:
            self.process = subprocess.Popen(
                [node, script, str(child_reads), str(child_writes)],
                pass_fds=(child_reads, child_writes), stdin=subprocess.DEVNULL, stdout=2, preexec_fn=dying_with_parent())
        except OSError as error:
            refuse("EXECUTOR_NOT_READY", "The executors cannot run Node.js as '%s' (%s). Install Node.js 20.19 or "
                "later there, or set flintset.cluster.node to its path." % (node, error.strerror))
        finally:
            os.close(child_reads)
            os.close(child_writes)

    def send(self, kind, payload=b""):
        try:
            self.writer.write(struct.pack("<BI", kind, len(payload)))
            self.writer.write(payload)
            self.writer.flush()
        except BrokenPipeError:
            self.died()

    def read(self, size):
        data = self.reader.read(size)
        return data if len(data) == size else self.died()

    def receive(self):
        kind, size = struct.unpack("<BI", self.read(5))
        return kind, self.read(size)

    def died(self):
        refuse("EXECUTOR_FAILED", "Node.js ended with the status %s on an executor, whose log has its output. It may "
            "have run out of memory, or be older than version 20.19." % self.process.wait())

def bridge(node, script, stage):
    def run(batches):
        import pyarrow
        from pyspark import SparkFiles, TaskContext
        code = stage
        if isinstance(stage, str):
            with open(SparkFiles.get(stage), "rb") as file:
                code = file.read()
        key = (node, SparkFiles.get(script))
        idle = sys.modules.setdefault("flintset_idle", types.ModuleType("flintset_idle")).__dict__
        child = idle.pop(key, None)
        if child is None or child.process.poll() is not None:
            child = Child(*key)
        try:
            child.send(${FRAME.start}, struct.pack("<I", TaskContext.get().partitionId()) + code)
            while True:
                kind, payload = child.receive()
                if kind == ${FRAME.batch}:
                    yield from pyarrow.ipc.open_stream(payload)
                elif kind == ${FRAME.wanted}:
                    batch = next(batches, None)
                    if batch is None:
                        child.send(${FRAME.end})
                        continue
                    sink = pyarrow.BufferOutputStream()
                    with pyarrow.ipc.new_stream(sink, batch.schema) as stream:
                        stream.write_batch(batch)
                    child.send(${FRAME.batch}, sink.getvalue())
                else:
                    idle[key], child = child, None
                    if kind == ${FRAME.failed}:
                        fail(payload)
                    return
        finally:
            if child is not None:
                child.process.kill()
                child.process.wait()
    return run
`;

const OPCODE = { protocol: "\x80\x03", mark: "(", tuple: "t", call: "R", dictionary: "}", stop: "." };

function sized(opcode: string, data: Uint8Array): Buffer[] {
  const head = Buffer.alloc(5, opcode);
  head.writeUInt32LE(data.length, 1);
  return [head, Buffer.from(data.buffer, data.byteOffset, data.length)];
}

const op = (text: string): Buffer[] => [Buffer.from(text, "latin1")];
const value = (given: string | Uint8Array): Buffer[] =>
  typeof given === "string" ? sized("X", Buffer.from(given)) : sized("B", given);
const named = (module: string, name: string): Buffer[] => op(`c${module}\n${name}\n`);
const tuple = (...items: Buffer[][]): Buffer[] => [...op(OPCODE.mark), ...items.flat(), ...op(OPCODE.tuple)];
const call = (callee: Buffer[], ...args: Buffer[][]): Buffer[] => [...callee, ...tuple(...args), ...op(OPCODE.call)];

/**
 * The pickle of `(function, returnType)` that a Python worker expects.
 * @param stage Its bytes, or the name of the uploaded file that has them.
 */
export function bridgeCommand(node: string, script: string, stage: Uint8Array | string, schemaJson: string): Buffer {
  const load = call(
    named("builtins", "eval"),
    value("lambda text, names: (exec(text, names), names['bridge'])[1]"),
    op(OPCODE.dictionary),
  );
  const run = call(call(load, value(BRIDGE), op(OPCODE.dictionary)), value(node), value(script), value(stage));
  const type = call(named("pyspark.sql.types", "_parse_datatype_json_string"), value(schemaJson));
  return Buffer.concat([...op(OPCODE.protocol), ...tuple(run, type), ...op(OPCODE.stop)]);
}
