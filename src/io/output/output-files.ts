import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { dirname } from "node:path";
import { Failure, UsageError } from "../../base/failure";
import { KIB } from "../../base/units";
import { type Gives, NATURE } from "../../results/result";
import { descriptorNamed, openAnonymous } from "../descriptors";
import { isCompressed } from "../input/decoding/decoding";
import { wideEncodingOf } from "../input/decoding/text";
import { statsOf } from "../input/sources/local";
import type { InputSpec, Source } from "../input/sources/source";
import { GzipWriter, isGzipName } from "./gzip";
import { type Spacing, spacingOf } from "./json/printer";
import { descriptorSink, Outlet, type Sink } from "./outlet";
import { readReplacedHead } from "./replaced-file";
import {
  cannotWrite,
  changedSinceRead,
  isUnchanged,
  type Replaceable,
  Replacement,
  replaceFiles,
  type SignalCheck,
} from "./replacement";
import { SeriesFiles } from "./series";

const HEAD_SIZE = 64 * KIB;
const BYTE_ORDER_MARK = "\ufeff";

/** The files that a run writes. They are all replaced at its end, or none is. */
export class OutputFiles {
  private readonly files: OutputFile[] = [];
  private readonly series: SeriesFiles[] = [];
  private backedUp: Replacement | undefined;
  private readonly replacedInputs = new Set<string>();

  /** `gives` is what the last command gives. */
  constructor(
    private readonly input: InputSpec,
    private readonly gives: Gives,
  ) {}

  get willReplace(): boolean {
    return this.series.length > 0 || this.files.some(({ target }) => target !== undefined);
  }

  get replacesInput(): boolean {
    return this.replacedInputs.size > 0;
  }

  open(path: string): { outlet: Outlet; spacing: Spacing | undefined } {
    if (path === "") throw new UsageError("the name of an output file is empty; is a shell variable unset?");
    const file = new OutputFile(path === "-" ? "/dev/stdout" : path);
    const isTaken = file.target !== undefined && this.files.some(({ target }) => target === file.target);
    this.files.push(file);
    if (isTaken) throw new UsageError(`${path} is named for two outputs`, "give each its own file");
    const inputs = this.input.sources.map(({ name }) => name).filter((name) => file.is(statsOf(name)));
    for (const name of inputs) this.replacedInputs.add(name);
    if (inputs.length === 0) return { outlet: new Outlet(file.sink), spacing: undefined };

    file.isRead = true;
    const head = readReplacedHead(path, HEAD_SIZE);
    this.refuseLosses(path, head);
    const encoding = wideEncodingOf(head) === "utf-32" ? undefined : wideEncodingOf(head);
    const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(head);
    const outlet = new Outlet(encoding ? asUtf16(file.sink, encoding) : file.sink);
    if (text.startsWith(BYTE_ORDER_MARK)) outlet.buffer.text(BYTE_ORDER_MARK);
    return { outlet, spacing: spacingOf(text) };
  }

  /** The files that a pattern names. */
  openSeries(pattern: string): { outlet: Outlet; spacing: undefined; endFile: (path: string) => void } {
    const inputs = this.input.sources.flatMap(({ name }) => statsOf(name) ?? []);
    const series = new SeriesFiles(pattern, ({ dev, ino }) =>
      inputs.some((input) => input.dev === dev && input.ino === ino),
    );
    this.series.push(series);
    return { outlet: new Outlet(series.sink), spacing: undefined, endFile: (path) => series.endFile(path) };
  }

  /** Comments are not records, so writing the records over their file would lose them. */
  refuseLosingComments(name: string): void {
    if (!this.replacedInputs.has(name)) return;
    throw new Failure("replacing the file would drop its comments", { hint: "write to another file" });
  }

  /** For the inputs other than the main ones, before they are read. */
  expectUnchanged(sources: readonly Source[]): void {
    for (const file of this.files) file.isRead ||= sources.some(({ name }) => file.is(statsOf(name)));
  }

  /** Has `commit` keep a copy of the file that it replaces at this path. */
  keepOld(path: string): Replacement | undefined {
    this.backedUp = this.files.find((file) => file.path === path)?.replacement;
    return this.backedUp;
  }

  async commit(checkpoint: () => Promise<void>): Promise<void> {
    const targets = this.files.flatMap(({ target }) => target ?? []);
    try {
      await this.backedUp?.stageBackup(checkpoint, targets);
      await replaceFiles([...this.series, ...this.files], checkpoint);
    } finally {
      this.backedUp?.unstage();
    }
  }

  close(): void {
    for (const file of [...this.series, ...this.files]) file.close();
  }

  private refuseLosses(path: string, head: Buffer): void {
    const refuse = (loss: string, hint = "write to another file") =>
      new UsageError(`${path} is also an input, and ${loss}`, hint);
    if (this.input.at !== undefined)
      throw refuse("with --at its wrapper would be dropped", "use --in-place, or write to another file");
    if (this.input.follow) throw refuse("with --follow it is still being written");
    const { finalNoun } = NATURE[this.gives];
    if (finalNoun) throw refuse(`its records would be replaced by a ${finalNoun}`);
    if (isCompressed(head)) throw refuse("its compression would be dropped");
  }
}

function asUtf16(sink: Sink, encoding: string): Sink {
  return (data) => {
    const littleEndian = Buffer.from(data.toString(), "utf16le");
    return sink(encoding === "utf-16be" ? littleEndian.swap16() : littleEndian);
  };
}

/**
 * A file that is replaced whole or not at all. The output goes to a nameless file first, so that not even a kill
 * leaves anything behind. A device, a pipe or a descriptor of the process cannot be replaced, and is written directly.
 */
class OutputFile implements Replaceable {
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

  async stage(checkpoint: SignalCheck): Promise<void> {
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
