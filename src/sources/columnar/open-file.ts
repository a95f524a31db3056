import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";

/** Ranges of a file. Reads block, since they are short and a pool's round trip would cost more than they do. */
export class OpenFile {
  private readonly descriptor: number;
  readonly size: number;

  constructor(path: string) {
    this.descriptor = openSync(path, "r");
    this.size = fstatSync(this.descriptor).size;
  }

  /** The range is checked before `allocate` is called. */
  read(offset: number, length: number, allocate: (length: number) => Uint8Array = uncleared): Uint8Array {
    const cutShort = (): Error => new Error(`it is cut short or damaged: it has no ${length} bytes at byte ${offset}.`);
    if (!(offset >= 0 && length >= 0 && offset + length <= this.size)) throw cutShort();
    const bytes = allocate(length);
    for (let done = 0; done < length;) {
      const count = readSync(this.descriptor, bytes, done, Math.min(length - done, 1 << 30), offset + done);
      if (count === 0) throw cutShort();
      done += count;
    }
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

const uncleared = (length: number): Uint8Array => new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);

export const latin1 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
export const utf8 = (bytes: Uint8Array): string => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();

/** What tells a file from another that later has its path. */
export function versionOf(path: string): string {
  const { size, mtimeNs, ino } = statSync(path, { bigint: true });
  return `${size} ${mtimeNs} ${ino}`;
}

/** Of footers as they lie in files. Parsed, they take some twenty times as much. */
const MAX_CACHED_BYTES = 1 << 21;

/** Remembers the footers that were last used, for as long as their files stay the same. */
export function footerCache<T extends { readonly footerBytes: number }>(
  parse: (file: OpenFile) => T | Promise<T>,
): (path: string, version: string) => Promise<T> {
  const cache = new Map<string, T>();
  let cachedBytes = 0;
  return async (path, version) => {
    const key = `${path}\0${version}`;
    let footer = cache.get(key);
    if (!footer) {
      const file = new OpenFile(path);
      try {
        footer = await parse(file);
      } finally {
        file.close();
      }
    }
    if (!cache.delete(key)) cachedBytes += footer.footerBytes;
    for (const [oldKey, old] of cache) {
      if (cachedBytes <= MAX_CACHED_BYTES) break;
      cache.delete(oldKey);
      cachedBytes -= old.footerBytes;
    }
    cache.set(key, footer);
    return footer;
  };
}
