import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { workAreaOf } from "../sources/files/work-area.js";
import { messageOf, SparkError } from "../types/errors.js";
import { alreadyExists, DEFAULT_DATABASE, isStorableName, type TableName } from "./names.js";
import {
  type CatalogRecord,
  type DatabaseRecord,
  isFolderName,
  readRecord,
  recordText,
  type TableRecord,
  type ViewRecord,
} from "./records.js";

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** The names, without the ending, of the files in a folder that may not exist. */
function namesIn(folder: string, ending: string): string[] {
  const files = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return files.flatMap((file) => (file.endsWith(ending) ? [file.slice(0, -ending.length)] : [])).sort();
}

function changing<T>(file: string, change: () => T): T {
  try {
    return change();
  } catch (cause) {
    if (cause instanceof SparkError) throw cause;
    const reason = codeOf(cause) === "ENOSPC" || codeOf(cause) === "EDQUOT" ? "the disk is full." : messageOf(cause);
    throw new SparkError("CATALOG_WRITE_FAILED", `Cannot change ${file}: ${reason}`, {
      cause,
      place: { file },
    });
  }
}

/** Writes the whole file or none of it. Without `replace`, gives false if it is already there. */
function writeRecord(file: string, record: CatalogRecord, replace: boolean): boolean {
  const draft = `${file}.${randomUUID()}.tmp`;
  const holdsLogin = record.kind === "table" && ["password", "url"].some((key) => key in record.options);
  return changing(file, () => {
    fs.mkdirSync(dirname(file), { recursive: true });
    try {
      fs.writeFileSync(draft, recordText(record), { flush: true, mode: holdsLogin ? 0o600 : 0o666 });
      if (!replace) {
        try {
          // Of two processes that make the same link, exactly one fails.
          fs.linkSync(draft, file);
          return true;
        } catch {
          // Some file systems have no links.
          if (fs.existsSync(file)) return false;
        }
      }
      fs.renameSync(draft, file);
      return true;
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** Whether the process that signed a note, as `pid@host`, is known to have ended. */
function hasEnded(signature: string): boolean {
  const [pid, host] = signature.split("@");
  if (host !== hostname()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** By warehouse: the databases that this process made while it had no folder. They are stored with the first table. */
const unsaved = new Map<string, Map<string, DatabaseRecord>>();

/** A record's draft lives for some milliseconds, unless its process was killed. */
const OLDEST_DRAFT_MILLISECONDS = 60_000;

/**
 * Databases, tables and views on disk. A table exists when its record does, and each record changes in one step.
 * Nothing on disk is remembered, so what another process does is seen at once.
 */
export class Warehouse {
  constructor(readonly root: string) {}

  private recordsOf(database: string): string {
    return join(this.root, ".catalog", database);
  }

  private fileOf({ database, table }: TableName): string {
    return join(this.recordsOf(database), `${table}.json`);
  }

  databaseFolder(database: string): string {
    return database === DEFAULT_DATABASE ? this.root : join(this.root, `${database}.db`);
  }

  databases(): string[] {
    const names = [
      DEFAULT_DATABASE,
      ...namesIn(this.recordsOf(""), ".json"),
      ...(unsaved.get(this.root)?.keys() ?? []),
    ];
    return [...new Set(names)].sort();
  }

  database(name: string): DatabaseRecord | undefined {
    const stored = isStorableName(name) ? readRecord(`${this.recordsOf(name)}.json`, "database") : undefined;
    const record = stored ?? unsaved.get(this.root)?.get(name);
    if (record || name !== DEFAULT_DATABASE) return record;
    return { kind: "database", comment: "default database", properties: {} };
  }

  /** Without `replace`, gives false if the database exists. */
  putDatabase(name: string, record: DatabaseRecord, replace: boolean): boolean {
    if (!replace && this.database(name)) return false;
    if (!fs.existsSync(this.root)) {
      unsaved.set(this.root, (unsaved.get(this.root) ?? new Map()).set(name, record));
      return true;
    }
    this.saveDatabases();
    return writeRecord(`${this.recordsOf(name)}.json`, record, replace);
  }

  private saveDatabases(): void {
    for (const [name, record] of unsaved.get(this.root) ?? [])
      writeRecord(`${this.recordsOf(name)}.json`, record, false);
    unsaved.delete(this.root);
  }

  /** Its tables must have been dropped. Files that are no table's are left where they are. */
  dropDatabase(name: string): void {
    const folder = this.databaseFolder(name);
    unsaved.get(this.root)?.delete(name);
    changing(folder, () => {
      this.sweep(name);
      fs.rmSync(`${this.recordsOf(name)}.json`, { force: true });
      fs.rmSync(this.recordsOf(name), { recursive: true, force: true });
      if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    });
  }

  tables(database: string): string[] {
    return isStorableName(database) ? namesIn(this.recordsOf(database), ".json") : [];
  }

  table(name: TableName): TableRecord | ViewRecord | undefined {
    const storable = isStorableName(name.database) && isStorableName(name.table);
    return storable ? readRecord(this.fileOf(name), "table", "view") : undefined;
  }

  /** Where a table's files are. A table in a database server has none. */
  pathOf({ database }: TableName, { folder, location }: TableRecord): string | undefined {
    return folder === undefined ? location : join(this.databaseFolder(database), folder);
  }

  /** Stores the record. The files of a managed table that it replaces are deleted, unless it keeps them. */
  put(name: TableName, record: TableRecord | ViewRecord, replace: boolean): void {
    this.changeRecord(name, () => {
      if (!writeRecord(this.fileOf(name), record, replace)) throw alreadyExists(name);
    });
  }

  drop(name: TableName): void {
    this.changeRecord(name, () => fs.rmSync(this.fileOf(name), { force: true }));
  }

  /** A managed table keeps its folder, so this is one step. */
  rename(from: TableName, to: TableName): void {
    if (this.table(to)) throw alreadyExists(to);
    changing(this.fileOf(from), () => fs.renameSync(this.fileOf(from), this.fileOf(to)));
  }

  /** Gives `fill` a new, empty folder for a table. It is deleted afterwards unless a record has come to name it. */
  async withNewFolder(name: TableName, fill: (folder: string) => Promise<void>): Promise<void> {
    const folder = changing(this.databaseFolder(name.database), () => this.claimFolder(name));
    try {
      await fill(folder);
    } finally {
      this.settle(name.database, folder);
    }
  }

  /** The table's own name if that is free. A folder that is already there may be anyone's, and is left alone. */
  private claimFolder({ database, table }: TableName): string {
    this.saveDatabases();
    this.sweep(database);
    fs.mkdirSync(this.databaseFolder(database), { recursive: true });
    const taken = new Set([...this.foldersInUse(database), ...namesIn(this.recordsOf(database), ".pending")]);
    for (let attempt = 1; ; attempt++) {
      const folder = attempt === 1 ? table : `${table}-${attempt}`;
      if (taken.has(folder)) continue;
      try {
        fs.mkdirSync(join(this.databaseFolder(database), folder));
      } catch (error) {
        if (codeOf(error) === "EEXIST") continue;
        throw error;
      }
      this.notePending(database, folder);
      return folder;
    }
  }

  private changeRecord(name: TableName, change: () => void): void {
    const old = this.table(name);
    const folder = old?.kind === "table" ? old.folder : undefined;
    changing(this.fileOf(name), () => {
      this.saveDatabases();
      this.sweep(name.database);
      if (folder !== undefined) this.notePending(name.database, folder);
      try {
        change();
      } finally {
        if (folder !== undefined) this.settle(name.database, folder);
      }
    });
  }

  private foldersInUse(database: string): (string | undefined)[] {
    return this.tables(database).map((table) => {
      const record = this.table({ database, table });
      return record?.kind === "table" ? record.folder : undefined;
    });
  }

  private noteOf(database: string, folder: string): string {
    return join(this.recordsOf(database), `${folder}.pending`);
  }

  /** Marks a folder that may end up with no record, so that it can be deleted after a crash. */
  private notePending(database: string, folder: string): void {
    fs.mkdirSync(this.recordsOf(database), { recursive: true });
    fs.writeFileSync(this.noteOf(database, folder), `${process.pid}@${hostname()}`);
  }

  private settle(database: string, folder: string): void {
    const path = join(this.databaseFolder(database), folder);
    changing(path, () => {
      // A write that was killed may have left the data beside the folder.
      const unused = this.foldersInUse(database).includes(folder) ? [] : [workAreaOf(path), path];
      for (const place of unused) fs.rmSync(place, { recursive: true, force: true });
      fs.rmSync(this.noteOf(database, folder), { force: true });
    });
  }

  /** Finishes what processes that have died left pending. */
  clearUp(database: string): void {
    changing(this.recordsOf(database), () => this.sweep(database));
  }

  private sweep(database: string): void {
    for (const name of namesIn(this.recordsOf(database), ".tmp")) {
      const draft = join(this.recordsOf(database), `${name}.tmp`);
      const age = Date.now() - (fs.statSync(draft, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
      if (age > OLDEST_DRAFT_MILLISECONDS) fs.rmSync(draft, { force: true });
    }
    for (const folder of namesIn(this.recordsOf(database), ".pending").filter(isFolderName)) {
      let signature = "";
      try {
        signature = fs.readFileSync(this.noteOf(database, folder), "utf8");
      } catch {
        // Its own process has just settled it.
      }
      if (hasEnded(signature)) this.settle(database, folder);
    }
  }
}
