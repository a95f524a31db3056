import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Block } from "./block.js";

/** The bytes of all blocks that a back end's queries and caches hold in memory. */
export interface MemoryAccount {
  held: number;
}

const folders = new Set<string>();

function removeFolder(folder: string): void {
  if (existsSync(folder)) rmSync(folder, { recursive: true, force: true });
}

function removeAllFolders(): void {
  folders.forEach(removeFolder);
}

/** Answers for the blocks of one query or one cache: counts their memory, and removes their files. */
export class BlockStore {
  /** Made by the first task that spills. */
  readonly folder: string;
  private held = 0;
  private readonly blocksInFile = new Map<string, number>();

  constructor(
    private readonly account: MemoryAccount,
    parentFolder: string,
  ) {
    this.folder = join(parentFolder, `flintset-${process.pid}-${Math.random().toString(36).slice(2)}`);
    if (folders.add(this.folder).size === 1) process.on("exit", removeAllFolders);
  }

  adopt(blocks: readonly Block[]): void {
    for (const { spilled, bytes } of blocks) {
      if (spilled) this.blocksInFile.set(spilled.file, (this.blocksInFile.get(spilled.file) ?? 0) + 1);
      else this.count(bytes);
    }
  }

  /** Empties the blocks, so that a list which still names them holds no memory. Kept blocks last until `dispose`. */
  release(blocks: readonly Block[]): void {
    for (const block of blocks) {
      if (block.isKept) continue;
      if (block.spilled) this.releaseFrom(block.spilled.file);
      else this.count(-block.bytes);
      Object.assign(block, { batch: undefined, buffer: undefined });
    }
  }

  dispose(): void {
    this.count(-this.held);
    removeFolder(this.folder);
    if (folders.delete(this.folder) && folders.size === 0) process.off("exit", removeAllFolders);
  }

  private count(bytes: number): void {
    this.held += bytes;
    this.account.held += bytes;
  }

  private releaseFrom(file: string): void {
    const left = this.blocksInFile.get(file)! - 1;
    if (left > 0) return void this.blocksInFile.set(file, left);
    this.blocksInFile.delete(file);
    rmSync(file, { force: true });
  }
}
