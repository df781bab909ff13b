import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../../base/failure";
import { openAnonymous } from "../descriptors";
import { descriptorSink, type Sink } from "./outlet";
import { type Checkpoint, cannotWrite, type Replaceable, Replacement } from "./replacement";

const OWN_DESCRIPTOR = /^\/(dev\/(stdout|stderr|fd\/)|proc\/self\/fd\/)/;

/**
 * A file that is replaced whole or not at all. The output goes to a nameless file first, so that not even a kill
 * leaves anything behind. A device or pipe cannot be replaced, and is written directly.
 */
export class OutputFile implements Replaceable {
  readonly sink: Sink;
  private readonly replacement: Replacement | undefined;
  private readonly fd: number;

  constructor(path: string) {
    try {
      if (path.endsWith("/")) throw new Error("it is a directory");
      const isRegular = statSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
      this.replacement = isRegular && !OWN_DESCRIPTOR.test(path) ? new Replacement(path) : undefined;
      this.fd = this.replacement ? openAnonymous(dirname(this.replacement.target)) : openSync(path, "a");
    } catch (error) {
      throw error instanceof Failure ? error : cannotWrite(path, error);
    }
    this.sink = descriptorSink(this.fd, path);
  }

  /** The real file, behind any symbolic links. Undefined if it is written directly. */
  get target(): string | undefined {
    return this.replacement?.target;
  }

  /** Whether this is the file that `stats` describes. */
  is(stats: Stats): boolean {
    const old = this.replacement?.old;
    return old?.dev === stats.dev && old.ino === stats.ino;
  }

  async stage(checkpoint: Checkpoint): Promise<void> {
    await this.replacement?.stage(this.fd, { start: 0, end: fstatSync(this.fd).size }, checkpoint);
  }

  commit(): void {
    this.replacement?.commit();
  }

  unstage(): void {
    this.replacement?.unstage();
  }

  close(): void {
    this.unstage();
    closeSync(this.fd);
  }
}
