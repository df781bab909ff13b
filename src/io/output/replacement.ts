// How finished output takes the place of a file: copied beside it first, and then renamed.

import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { causeOf, Failure } from "../../base/failure";
import { MIB } from "../../base/units";
import { readAt, temporaryName } from "../descriptors";
import type { SpilledRange } from "../spill/spill-file";
import { DurableFile } from "./durable-file";

/** Throws if the process has been told to end. */
export type SignalCheck = () => Promise<void>;

/** Output that waits to replace one or more files. */
export interface Replaceable {
  stage(checkpoint: SignalCheck): Promise<void>;
  /** Throws if another program has changed a file that was read. */
  verify?(): void;
  commit(): void;
  /** Removes what has been staged and not committed. */
  unstage(): void;
}

/** Replaces all the files, or none. However it ends, it leaves no temporary file. */
export async function replaceFiles(files: readonly Replaceable[], checkpoint: SignalCheck): Promise<void> {
  try {
    for (const file of files) await file.stage(checkpoint);
    await checkpoint();
    for (const file of files) file.verify?.();
    for (const file of files) file.commit();
  } finally {
    for (const file of files) file.unstage();
  }
}

export function cannotWrite(path: string, error: unknown): Failure {
  return new Failure(`cannot write ${path}: ${causeOf(error)}`);
}

export function isUnchanged(before: Stats, now: Stats | undefined): boolean {
  return (["dev", "ino", "size", "mtimeMs", "ctimeMs"] as const).every((mark) => now?.[mark] === before[mark]);
}

export function changedSinceRead(path: string): Failure {
  return new Failure(`${path} has changed since it was read`, {
    hint: "run the command again when no other program is writing to it",
  });
}

/** The replacing of one regular file, which need not exist yet. It holds no descriptor. */
export class Replacement {
  /** The real file, behind any symbolic links. */
  readonly target: string;
  readonly old: Stats | undefined;
  /** Where the old file is kept, once it has been replaced. */
  backup: string | undefined;
  private staged: string | undefined;
  private stagedBackup: string | undefined;

  constructor(readonly path: string) {
    try {
      this.old = statSync(path, { throwIfNoEntry: false });
      if (this.old) accessSync(path, constants.W_OK);
      this.target = followLinks(path);
    } catch (error) {
      throw cannotWrite(path, error);
    }
  }

  /** Copies the output to a named file beside the target, since Node cannot give a name to a file that has none. */
  stage(from: number, contents: SpilledRange, checkpoint: SignalCheck): Promise<void> {
    return this.stageWith((file) => copyContents(from, file, contents, checkpoint));
  }

  async stageWith(fill: (file: DurableFile) => Promise<void>): Promise<void> {
    try {
      const staged = temporaryName(dirname(this.target));
      const fd = openSync(staged, "wx", this.old ? 0o600 : 0o666);
      this.staged = staged;
      await this.fillAndClose(fd, fill);
    } catch (error) {
      throw error instanceof Failure ? error : cannotWrite(this.path, error);
    }
  }

  /** Copies the old file to the first of FILE.bak, FILE.bak2 and so on that is free, and no target of `others`. */
  async stageBackup(checkpoint: SignalCheck, others: readonly string[] = []): Promise<void> {
    const file = resolve(this.path) === this.target ? this.path : this.target;
    const isTaken = (name: string) => lstatSync(name, { throwIfNoEntry: false }) || others.includes(resolve(name));
    let name = `${file}.bak`;
    try {
      for (let number = 2; isTaken(name); number++) name = `${file}.bak${number}`;
      const fd = openSync(name, "wx", 0o600);
      this.stagedBackup = name;
      await this.fillAndClose(fd, (backup) => copyFile(this.target, backup, checkpoint));
    } catch (error) {
      throw error instanceof Failure ? error : cannotWrite(name, error);
    }
  }

  commit(): void {
    try {
      if (this.staged !== undefined) renameSync(this.staged, this.target);
      this.backup = this.stagedBackup;
      this.staged = this.stagedBackup = undefined;
    } catch (error) {
      throw cannotWrite(this.path, error);
    }
  }

  unstage(): void {
    for (const path of [this.staged, this.stagedBackup]) if (path !== undefined) rmSync(path, { force: true });
    this.staged = this.stagedBackup = undefined;
  }

  private async fillAndClose(fd: number, fill: (file: DurableFile) => Promise<void>): Promise<void> {
    const file = new DurableFile(fd);
    try {
      await fill(file);
      if (this.old) copyPermissions(this.old, fd);
      await file.sync();
    } finally {
      await file.close();
    }
  }
}

/** Unlike realpath, this also follows a link to a file that does not exist yet. */
export function followLinks(path: string): string {
  const folder = realpathSync.native(dirname(path));
  const own = resolve(folder, basename(path));
  return lstatSync(own, { throwIfNoEntry: false })?.isSymbolicLink()
    ? followLinks(resolve(folder, readlinkSync(own)))
    : own;
}

async function copyFile(path: string, to: DurableFile, checkpoint: SignalCheck): Promise<void> {
  const from = openSync(path, "r");
  try {
    await copyContents(from, to, { start: 0, end: fstatSync(from).size }, checkpoint);
  } finally {
    closeSync(from);
  }
}

async function copyContents(
  from: number,
  to: DurableFile,
  { start, end }: SpilledRange,
  checkpoint: SignalCheck,
): Promise<void> {
  const buffer = Buffer.allocUnsafeSlow(Math.min(MIB, end - start));
  for (let position = start; position < end; position += MIB) {
    await checkpoint();
    await to.write(buffer.subarray(0, readAt(from, buffer, 0, Math.min(MIB, end - position), position)));
  }
}

function copyPermissions({ uid, gid, mode }: Stats, fd: number): void {
  try {
    fchownSync(fd, uid, gid);
  } catch {
    // Only root may give a file away. Anyone else becomes its owner, as with any editor that saves by renaming.
  }
  fchmodSync(fd, mode & 0o7777);
}
