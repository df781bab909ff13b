import { relative, sep } from "node:path";
import { writeAll } from "../descriptors";
import { type Checkpoint, type Replaceable, Replacement } from "../output/replacement";
import type { Journal } from "./journal";
import type { Original } from "./original";
import { applyPatches, type Extent, readPatches, recordPatches } from "./patches";
import { type Dialect, Replay } from "./replay";
import { Tape } from "./storage/tape";
import { Text } from "./storage/text";
import { writeDiff } from "./unified-diff";

/** The patches of every file that a run changes. They wait on one tape until all files have been read. */
export class Edits implements Replaceable {
  /** The files that have been replaced so far. */
  readonly replaced: string[] = [];
  private readonly staged: Replacement[] = [];
  private readonly tape = new Tape();
  private readonly files: { readonly original: Original; readonly patches: Extent }[] = [];

  get isEmpty(): boolean {
    return this.files.length === 0;
  }

  async add(original: Original, journal: Journal, dialect: Dialect): Promise<void> {
    const patches = await original.withText((text) =>
      recordPatches(text, this.tape, (patch) => new Replay(journal, text, dialect, patch).run()),
    );
    if (patches.end > patches.start) this.files.push({ original, patches });
  }

  async stage(checkpoint: Checkpoint): Promise<void> {
    const tape = new Text(this.tape);
    for (const { original, patches } of this.files) {
      const replacement = new Replacement(original.path);
      this.staged.push(replacement);
      await replacement.stageWith((fd) =>
        original.withText(async (text) => {
          for (const block of original.encode(applyPatches(text, readPatches(tape, patches)))) {
            await checkpoint();
            writeAll(fd, block);
          }
        }),
      );
    }
  }

  commit(): void {
    for (const { original } of this.files) original.verify();
    for (const [index, replacement] of this.staged.entries()) {
      replacement.commit();
      this.replaced.push(this.files[index].original.path);
    }
  }

  unstage(): void {
    for (const replacement of this.staged.splice(0)) replacement.unstage();
  }

  /** Names the real files, from the working directory, which is where `git apply` looks for them. */
  async writeDiff(write: (data: Buffer) => void): Promise<void> {
    const tape = new Text(this.tape);
    for (const { original, patches } of this.files) {
      const path = relative(".", original.target).replaceAll(sep, "/");
      await original.withText((text) => writeDiff(path, text, readPatches(tape, patches), write));
    }
  }

  close(): void {
    this.tape.clear();
  }
}
