import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../../base/failure";
import { descriptorNamed, openAnonymous } from "../descriptors";
import { GzipWriter, isGzipName } from "./gzip";
import { descriptorSink, type Sink } from "./outlet";
import {
  type Checkpoint,
  cannotWrite,
  changedSinceRead,
  isUnchanged,
  type Replaceable,
  Replacement,
} from "./replacement";

/**
 * A file that is replaced whole or not at all. The output goes to a nameless file first, so that not even a kill
 * leaves anything behind. A device, a pipe or a descriptor of the process cannot be replaced, and is written directly.
 */
export class OutputFile implements Replaceable {
  readonly sink: Sink;
  /** Undefined if it is written directly. */
  readonly replacement: Replacement | undefined;
  /** The run reads it too, so it must not be replaced if it has changed. */
  isRead = false;
  private readonly fd: number;
  private readonly ownsDescriptor: boolean;
  private readonly gzip: GzipWriter | undefined;

  constructor(readonly path: string) {
    const inherited = descriptorNamed(path);
    this.ownsDescriptor = inherited === undefined;
    try {
      if (path.endsWith("/")) throw new Error("it is a directory");
      const stats = inherited === undefined ? statSync(path, { throwIfNoEntry: false }) : fstatSync(inherited);
      this.replacement = this.ownsDescriptor && (stats?.isFile() ?? true) ? new Replacement(path) : undefined;
      this.fd = inherited ?? (this.replacement ? openAnonymous(dirname(this.replacement.target)) : openSync(path, "a"));
    } catch (error) {
      throw error instanceof Failure ? error : cannotWrite(path, error);
    }
    const sink = descriptorSink(this.fd, path);
    this.gzip = isGzipName(path) ? new GzipWriter(sink) : undefined;
    this.sink = this.gzip?.sink ?? sink;
  }

  /** The real file, behind any symbolic links. Undefined if it is written directly. */
  get target(): string | undefined {
    return this.replacement?.target;
  }

  /** Whether this is the file that `stats` describes. */
  is(stats: Stats | undefined): boolean {
    const old = this.replacement?.old;
    return old !== undefined && old.dev === stats?.dev && old.ino === stats.ino;
  }

  async stage(checkpoint: Checkpoint): Promise<void> {
    if (!this.replacement) return;
    this.gzip?.end();
    await this.replacement.stage(this.fd, { start: 0, end: fstatSync(this.fd).size }, checkpoint);
  }

  verify(): void {
    const { old, target = this.path } = this.replacement ?? {};
    if (this.isRead && old && !isUnchanged(old, statSync(target, { throwIfNoEntry: false })))
      throw changedSinceRead(this.path);
  }

  commit(): void {
    this.replacement?.commit();
  }

  unstage(): void {
    this.replacement?.unstage();
  }

  close(): void {
    this.unstage();
    try {
      // What is written directly is never staged.
      if (!this.replacement) this.gzip?.end();
    } finally {
      if (this.ownsDescriptor) closeSync(this.fd);
    }
  }
}
