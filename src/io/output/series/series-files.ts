import { closeSync, existsSync, lstatSync, mkdirSync, rmdirSync, type Stats } from "node:fs";
import { dirname } from "node:path";
import { openAnonymous } from "../../descriptors";
import { GzipWriter, isGzipName } from "../gzip";
import { descriptorSink, type Sink } from "../outlet";
import { type Checkpoint, cannotWrite, type Replaceable, Replacement } from "../replacement";
import { folderOf } from "./file-pattern";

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

  async stage(checkpoint: Checkpoint): Promise<void> {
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
