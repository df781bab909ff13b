// The pattern of --into, and the safe file names that it gives.

import { closeSync, existsSync, lstatSync, mkdirSync, rmdirSync, type Stats } from "node:fs";
import { dirname } from "node:path";
import { Failure, UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { loadCrypto } from "../../base/libraries";
import { shorten } from "../../base/wording";
import { parseTemplate, type TemplatePart } from "../../query/syntax/template";
import type { Emit, FileSeries } from "../../results/result";
import { openAnonymous } from "../descriptors";
import { GzipWriter, isGzipName } from "./gzip";
import { descriptorSink, type Sink } from "./outlet";
import type { Output } from "./output";
import { cannotWrite, type Replaceable, Replacement, type SignalCheck } from "./replacement";

/** In bytes, on the common file systems. */
const LONGEST_NAME = 255;
const DIGEST_LENGTH = 16;
/** No other value gives this, since em is no hexadecimal number. */
const EMPTY = "%empty";

/** The folder that holds all of a pattern's files: what stands before its first value, up to the last slash. */
function folderOf(pattern: string): string {
  const first = parseTemplate(pattern).at(0);
  return first?.kind === "text" ? first.text.replace(/[^/]*$/, "") : "";
}

export class FilePattern {
  private readonly parts: readonly TemplatePart[];
  /** The bytes that one value may take. */
  private readonly room: number;
  /** The paths given out so far, as a file system that ignores letter case sees them. */
  private readonly taken = new Set<string>();

  /** The pattern must have each of `names` in braces, and no other. */
  constructor(
    private readonly pattern: string,
    private readonly names: readonly string[],
  ) {
    // The key . has the label "value", and may go by either.
    this.parts = parseTemplate(pattern).map((part) =>
      part.kind === "value" && part.text === "." ? { ...part, text: "value" } : part,
    );
    const used = this.parts.filter(({ kind }) => kind === "value").map(({ text }) => text);
    const example = `for example: --into 'out/${names.map((name) => `{${name}}`).join("/")}.ndjson'`;
    const [unknown, unused] = [used.find((name) => !names.includes(name)), names.find((name) => !used.includes(name))];
    if (unknown !== undefined) throw new UsageError(`--into has no value for {${unknown}}`, example);
    if (unused !== undefined) throw new UsageError(`--into needs {${unused}}, to give each file its own name`, example);

    const segments = this.fill(() => "\0")
      .slice(folderOf(pattern).length)
      .split("/");
    if (segments.includes("..") || segments.at(-1) === "") {
      throw new UsageError(`--into must name files below its folder, and ${pattern} does not`, example);
    }
    const roomIn = (pieces: string[]) => (LONGEST_NAME - Buffer.byteLength(pieces.join(""))) / (pieces.length - 1);
    this.room = Math.floor(Math.min(...segments.map((segment) => roomIn(segment.split("\0")))));
  }

  /** A path that no earlier call has given. While it is taken, one more leading character of each value is encoded. */
  pathFor(values: readonly string[]): string {
    const longest = Math.max(...values.map(({ length }) => length));
    for (let forced = 0; forced <= longest; forced++) {
      const path = this.fill((name) => this.fileName(values[this.names.indexOf(name)], forced));
      const folded = path.normalize("NFD").toUpperCase().toLowerCase();
      if (this.taken.has(folded)) continue;
      this.taken.add(folded);
      return path;
    }
    throw new Failure(`--into ${this.pattern} has no name left for ${shorten(JSON.stringify(values))}`, {
      hint: "put a / between the keys",
    });
  }

  private fill(textOf: (name: string) => string): string {
    return this.parts.map(({ kind, text }) => (kind === "text" ? text : textOf(text))).join("");
  }

  /** A name that would be too long is cut, and ends in a digest of the whole. */
  private fileName(value: string, forced: number): string {
    const characters = [...value];
    // What some system does not take in a name, or reads as something else. A leading dot would hide the file.
    const unsafe = /[%/\\:*?"<>|\p{Cc}\p{Cs}\p{Cf}\u2028\u2029]|^[. ]|[. ]$/gu;
    const rest = characters.slice(forced).join("").replace(unsafe, percentEncoded);
    const name = characters.slice(0, forced).map(percentEncoded).join("") + rest || EMPTY;
    if (Buffer.byteLength(name) <= this.room) return name;
    const head = Buffer.from(name).toString("utf8", 0, Math.max(0, this.room - DIGEST_LENGTH - 1));
    const digest = loadCrypto().createHash("sha256").update(name).digest("hex").slice(0, DIGEST_LENGTH);
    return `${head.replace(/(\ufffd+|%\w?)$/, "")}~${digest}`;
  }
}

/** UTF-8 has no bytes for half a surrogate pair, so that is written by its number. */
function percentEncoded(character: string): string {
  if (!character.isWellFormed()) return `%u${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Lets one output write one file after another. */
export class OutputSeries implements FileSeries {
  readonly write: Emit;
  private path = "";

  constructor(
    private readonly pattern: FilePattern,
    private readonly output: Output,
    private readonly endFile: (path: string) => void,
  ) {
    this.write = output.push;
  }

  begin(values: readonly string[]): void {
    this.path = this.pattern.pathFor(values);
  }

  end(): Flow {
    this.output.end();
    this.endFile(this.path);
    return Flow.More;
  }
}

/**
 * The files of --into. All their bytes go to one nameless file first, so any number of them needs one descriptor, and
 * a run that fails or is killed has made neither a file nor a folder.
 */
export class SeriesFiles implements Replaceable {
  readonly sink: Sink;
  private readonly folder: string;
  private readonly fd: number;
  private readonly gzip: GzipWriter | undefined;
  private size = 0;
  /** Each file starts where the one before it ends. */
  private readonly files: { readonly path: string; readonly end: number }[] = [];
  private readonly replacements: Replacement[] = [];
  private readonly checkedFolders = new Set<string>();
  private readonly madeFolders: string[] = [];

  constructor(
    pattern: string,
    private readonly isInput: (stats: Stats) => boolean,
  ) {
    this.folder = folderOf(pattern);
    let existing = this.folder || ".";
    while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
    try {
      this.fd = openAnonymous(existing);
    } catch (error) {
      throw cannotWrite(pattern, error);
    }
    const write = descriptorSink(this.fd, pattern);
    const counting: Sink = (data) => {
      this.size += data.length;
      return write(data);
    };
    this.gzip = isGzipName(pattern) ? new GzipWriter(counting) : undefined;
    this.sink = this.gzip?.sink ?? counting;
  }

  /** Makes a file of what has been written since the last call. */
  endFile(path: string): void {
    this.gzip?.end();
    this.files.push({ path, end: this.size });
  }

  async stage(checkpoint: SignalCheck): Promise<void> {
    let start = 0;
    for (const { path, end } of this.files) {
      this.makeWayFor(path);
      const replacement = new Replacement(path);
      this.replacements.push(replacement);
      await replacement.stage(this.fd, { start, end }, checkpoint);
      start = end;
    }
  }

  commit(): void {
    for (const replacement of this.replacements) replacement.commit();
    this.madeFolders.length = 0;
  }

  unstage(): void {
    for (const replacement of this.replacements.splice(0)) replacement.unstage();
    try {
      for (const folder of this.madeFolders.splice(0).reverse()) rmdirSync(folder);
    } catch {
      // Something else has been put into it, so it stays.
    }
  }

  close(): void {
    this.unstage();
    closeSync(this.fd);
  }

  /** The data chose this name, so it gets less trust than a name that was typed. */
  private makeWayFor(path: string): void {
    try {
      this.makeFolder(dirname(path));
      const old = lstatSync(path, { throwIfNoEntry: false });
      if (old?.isSymbolicLink()) throw new Error("it is a symbolic link, which --into does not follow");
      if (old && !old.isFile()) throw new Error("it is no regular file");
      if (old && this.isInput(old)) throw new Error("it is also an input, and would lose the records of other files");
    } catch (error) {
      throw cannotWrite(path, error);
    }
  }

  private makeFolder(folder: string): void {
    if (this.checkedFolders.has(folder) || folder === dirname(folder)) return;
    this.makeFolder(dirname(folder));
    const old = lstatSync(folder, { throwIfNoEntry: false });
    const wasTyped = this.folder.startsWith(`${folder}/`);
    if (old?.isSymbolicLink() && !wasTyped)
      throw new Error(`${folder} is a symbolic link, which --into does not follow`);
    if (!old) {
      mkdirSync(folder);
      this.madeFolders.push(folder);
    }
    this.checkedFolders.add(folder);
  }
}
