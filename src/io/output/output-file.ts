import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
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
import { openAnonymous, readAt, temporaryName, writeAll } from "../descriptors";
import { descriptorSink, type Sink } from "./outlet";

const OWN_DESCRIPTOR = /^\/(dev\/(stdout|stderr|fd\/)|proc\/self\/fd\/)/;

/** Throws if the process has been told to end. */
export type Checkpoint = () => Promise<void>;

/** Replaces all the files, or none. However it ends, it leaves no temporary file. */
export async function replaceFiles(files: readonly OutputFile[], checkpoint: Checkpoint): Promise<void> {
  try {
    for (const file of files) await file.stage(checkpoint);
    await checkpoint();
    for (const file of files) file.commit();
  } finally {
    for (const file of files) file.unstage();
  }
}

/**
 * A file that is replaced whole or not at all. The output goes to a nameless file first, so that not even a kill
 * leaves anything behind. A device or pipe cannot be replaced, and is written directly.
 */
export class OutputFile {
  readonly sink: Sink;
  /** The real file, behind any symbolic links. Undefined if it is written directly. */
  readonly target: string | undefined;
  private readonly old: Stats | undefined;
  private readonly fd: number;
  private staged: string | undefined;

  constructor(private readonly path: string) {
    try {
      if (path.endsWith("/")) throw new Error("it is a directory");
      this.old = statSync(path, { throwIfNoEntry: false });
      const isReplaceable = (this.old?.isFile() ?? true) && !OWN_DESCRIPTOR.test(path);
      if (this.old) accessSync(path, constants.W_OK);
      this.target = isReplaceable ? followLinks(path) : undefined;
      this.fd = this.target === undefined ? openSync(path, "a") : openAnonymous(dirname(this.target));
    } catch (error) {
      throw this.failure(error);
    }
    this.sink = descriptorSink(this.fd, path);
  }

  /** Whether this is the file that `stats` describes. */
  is(stats: Stats): boolean {
    return this.target !== undefined && this.old?.dev === stats.dev && this.old.ino === stats.ino;
  }

  /** Copies the output to a named file beside the target, since Node cannot give a name to a file that has none. */
  async stage(checkpoint: Checkpoint): Promise<void> {
    if (this.target === undefined) return;
    try {
      const staged = temporaryName(dirname(this.target));
      const fd = openSync(staged, "wx", this.old ? 0o600 : 0o666);
      this.staged = staged;
      try {
        await copyContents(this.fd, fd, checkpoint);
        if (this.old) copyPermissions(this.old, fd);
        fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
    } catch (error) {
      throw this.failure(error);
    }
  }

  commit(): void {
    try {
      if (this.staged !== undefined && this.target !== undefined) renameSync(this.staged, this.target);
      this.staged = undefined;
    } catch (error) {
      throw this.failure(error);
    }
  }

  unstage(): void {
    if (this.staged !== undefined) rmSync(this.staged, { force: true });
    this.staged = undefined;
  }

  close(): void {
    this.unstage();
    closeSync(this.fd);
  }

  private failure(error: unknown): Failure {
    return new Failure(`cannot write ${this.path}: ${causeOf(error)}`);
  }
}

/** Unlike realpath, this also follows a link to a file that does not exist yet. */
function followLinks(path: string): string {
  const folder = realpathSync.native(dirname(path));
  const own = resolve(folder, basename(path));
  return lstatSync(own, { throwIfNoEntry: false })?.isSymbolicLink()
    ? followLinks(resolve(folder, readlinkSync(own)))
    : own;
}

async function copyContents(from: number, to: number, checkpoint: Checkpoint): Promise<void> {
  const buffer = Buffer.allocUnsafeSlow(MIB);
  for (let position = 0, count = MIB; count === MIB; position += count) {
    await checkpoint();
    count = readAt(from, buffer, 0, MIB, position);
    writeAll(to, buffer.subarray(0, count));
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
