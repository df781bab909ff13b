import { relative, sep } from "node:path";
import { MIB } from "../../base/units";
import { inArena } from "../../kernel/heap";
import type { Outlet } from "../output/outlet";
import { type Replaceable, Replacement, type SignalCheck } from "../output/replacement";
import type { Journal } from "./journal";
import type { Original } from "./original";
import { applyPatches, type PatchRange, PatchReader, PatchWriter } from "./patches";
import { type JsonDialect, Replay } from "./replay";
import { Tape, Text } from "./storage";
import { writeDiff } from "./unified-diff";
import { patchYaml } from "./yaml/yaml-edit";

/** A disk makes several files safe in the time that it needs for one. */
const STAGED_AT_ONCE = 16;

/** That of the JSON which is made of a YAML file. */
export type YamlDialect = JsonDialect & { readonly isYaml: true };

interface EditedFile {
  readonly original: Original;
  readonly patches: PatchRange;
  /** How many records it loses as a side effect. With any, the old file is kept. */
  readonly sideEffects: number;
  replacement?: Replacement;
}

/** The patches of every file that a run changes. They wait on one tape until all files have been read. */
export class Edits implements Replaceable {
  /** The files that have been replaced so far. */
  readonly replaced: string[] = [];
  private readonly tape = new Tape();
  private readonly files: EditedFile[] = [];

  get isEmpty(): boolean {
    return this.files.length === 0;
  }

  get losses(): { path: string; sideEffects: number; backup: string | undefined }[] {
    return this.files
      .filter(({ sideEffects }) => sideEffects > 0)
      .map(({ original, sideEffects, replacement }) => ({
        path: original.path,
        sideEffects,
        backup: replacement?.backup,
      }));
  }

  async add(
    original: Original,
    journal: Journal,
    dialect: JsonDialect | YamlDialect,
    sideEffects: number,
  ): Promise<void> {
    const patches = await original.withText((text) => {
      if ("isYaml" in dialect) return inArena(() => patchYaml(text, original.path, journal, dialect, this.tape));
      const writer = new PatchWriter(text, this.tape);
      new Replay(journal, text, dialect, writer).run();
      return writer.finish();
    });
    if (patches.end > patches.start) this.files.push({ original, patches, sideEffects });
  }

  async stage(checkpoint: SignalCheck): Promise<void> {
    const tape = new Text(this.tape);
    for (let first = 0; first < this.files.length; first += STAGED_AT_ONCE) {
      await checkpoint();
      const group = this.files.slice(first, first + STAGED_AT_ONCE);
      const staging = group.map((file) => this.stageFile(file, tape, checkpoint));
      // None may still be at work when a failure of another has everything cleaned up.
      await Promise.allSettled(staging);
      await Promise.all(staging);
    }
  }

  verify(): void {
    for (const { original } of this.files) original.verify();
  }

  commit(): void {
    for (const { original, replacement } of this.files) {
      replacement?.commit();
      this.replaced.push(original.path);
    }
  }

  unstage(): void {
    for (const { replacement } of this.files) replacement?.unstage();
  }

  /** Names the real files, from the working directory, which is where `git apply` looks for them. */
  async writeDiff(outlet: Outlet): Promise<void> {
    const tape = new Text(this.tape);
    for (const { original, patches } of this.files) {
      const path = relative(".", original.target).replaceAll(sep, "/");
      await original.withText((text) => writeDiff(path, text, tape, patches, outlet));
    }
  }

  close(): void {
    this.tape.clear();
  }

  private async stageFile(file: EditedFile, tape: Text, checkpoint: SignalCheck): Promise<void> {
    const { original, patches, sideEffects } = file;
    const replacement = new Replacement(original.path);
    file.replacement = replacement;
    if (sideEffects > 0) await replacement.stageBackup(checkpoint);
    await replacement.stageWith((staged) =>
      original.withText(async (text) => {
        for (const block of original.encode(applyPatches(text, new PatchReader(tape, patches)))) {
          await staged.write(block);
          if (text.size > MIB) await checkpoint();
        }
      }),
    );
  }
}
