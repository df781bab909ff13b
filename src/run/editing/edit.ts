// Runs a chain on each of its files by itself, and patches the files with the results.

import { Failure, UnreadableInput, UsageError } from "../../base/failure";
import { counted } from "../../base/wording";
import { Edits } from "../../io/editing/edits";
import { Journal } from "../../io/editing/journal";
import { Original } from "../../io/editing/original";
import { type Dialect, DoesNotFit } from "../../io/editing/replay";
import { readingOf } from "../../io/formats";
import { extensionOf } from "../../io/input/names";
import type { Source } from "../../io/input/source";
import { escapingControls, Outlet } from "../../io/output/outlet";
import { replaceFiles } from "../../io/output/replacement";
import { inArena } from "../../kernel/heap";
import { Attempt, type Editing, type Limits } from "../attempt";
import type { Host } from "../host";
import { type Plan, Status } from "../plan";
import { noteOnLoss } from "./losses";
import { Objections } from "./objections";
import { batchesOf, type File, pass, type Setting, sharedPass } from "./passes";

export async function edit(plan: Plan, host: Host, limits: Limits): Promise<Status> {
  const run = new EditRun({ plan, host, limits });
  try {
    return await (plan.edit === "onto input" ? run.ontoInput() : run.inPlace());
  } finally {
    run.edits.close();
  }
}

class EditRun {
  readonly edits = new Edits();
  private readonly objections: Objections;
  private status = Status.Success;

  constructor(private readonly setting: Setting) {
    this.objections = new Objections(setting.host, setting.plan.showsNotes);
  }

  async ontoInput(): Promise<Status> {
    const { setting } = this;
    const { plan, host, limits } = setting;
    const said = new Set<string>();
    const report: Host["report"] = (severity, message) => {
      const key = JSON.stringify(message);
      if (severity === "error" || !said.has(key)) host.report(severity, message);
      said.add(key);
    };
    try {
      await this.editAlone(
        this.fileOf(plan.input.sources[0]),
        { ...setting, host: { ...host, report } },
        new Journal(),
      );
    } catch (error) {
      if (!(error instanceof DoesNotFit)) throw error;
      // --out can write the file anew. That reads it again, and must not say everything twice.
      return inArena(() => new Attempt(plan, { ...host, report }, limits).run());
    }
    await this.replace();
    return this.status;
  }

  async inPlace(): Promise<Status> {
    const { setting, objections, edits } = this;
    const isDry = setting.plan.edit === "dry run";
    for (const batch of batchesOf(this.distinctFiles())) {
      const journals = await sharedPass(setting, batch);
      try {
        for (const file of batch) await this.editInPlace(file, journals?.bySource.get(file.source.number));
      } finally {
        journals?.close();
      }
    }
    objections.endAll();
    if (objections.exist) throw new Failure(isDry ? "no file would be replaced" : "no file was replaced");
    if (!isDry) await this.replace();
    return isDry && !edits.isEmpty ? this.showDiff() : this.status;
  }

  /** A file that is named twice, or also by a link, is edited once. */
  private distinctFiles(): File[] {
    const byTarget = new Map<string, File>();
    for (const source of this.setting.plan.input.sources) {
      try {
        const file = this.fileOf(source);
        if (!byTarget.has(file.original.target)) byTarget.set(file.original.target, file);
      } catch (error) {
        this.object(error, source);
      }
    }
    return [...byTarget.values()];
  }

  private fileOf(source: Source): File {
    const original = new Original(source.name, this.setting.plan.input.encoding);
    const { obstacle } = original;
    if (obstacle === undefined) return { source, original };
    const hint = "write to another file with --out";
    throw new UsageError(`${source.name} cannot be edited in place, because ${obstacle}`, hint);
  }

  private async editInPlace(file: File, shared: Journal | undefined): Promise<void> {
    const { setting, objections } = this;
    const { name } = file.source;
    // If it loses records, it matters which paths this file lacks, and only a pass of its own can tell.
    const journal = shared && !shared.losesRecords ? shared : new Journal();
    const report: Host["report"] = (severity, message) => objections.report(severity, message, name);
    try {
      if (journal === shared) await this.addPatches(file, journal);
      else await this.editAlone(file, { ...setting, host: { ...setting.host, report } }, journal, objections.sift);
    } catch (error) {
      this.object(error, file.source);
    }
    objections.endFile(name, journal);
  }

  private async editAlone(file: File, setting: Setting, journal: Journal, sift?: Editing["sift"]): Promise<void> {
    try {
      const { isOneDocument } = this.dialectOf(file.source);
      const { status, sideEffects } = await pass(setting, [file], { journal, isOneDocument, sift });
      this.status = Math.max(this.status, status);
      if (status === Status.Success) await this.addPatches(file, journal, sideEffects);
    } finally {
      journal.close();
    }
  }

  private addPatches({ source, original }: File, journal: Journal, sideEffects = 0): Promise<void> {
    return this.edits.add(original, journal, this.dialectOf(source), sideEffects);
  }

  private dialectOf(source: Source): Dialect {
    const { grammar, blankComments } = readingOf(source.format);
    const { isWhole, lenient, at } = this.setting.plan.input;
    const isNamedJson = /^\.jsonc?$/.test(extensionOf(source.name));
    return {
      hasComments: blankComments !== undefined,
      isOneDocument: isWhole || grammar === "document" || (grammar !== "lines" && isNamedJson),
      isLenient: lenient,
      hasWrapper: at !== undefined,
    };
  }

  /** The other files are still read, so that one run tells all that is wrong. */
  private object(error: unknown, { name }: Source): void {
    this.setting.limits.signal.throwIfAborted();
    if (!(error instanceof Failure) || error instanceof UsageError) throw error;
    this.objections.report("error", error.detail, error instanceof UnreadableInput ? undefined : name);
  }

  private async showDiff(): Promise<Status> {
    const { host } = this.setting;
    await inArena(async () => {
      const stdout = new Outlet(host.terminal ? escapingControls(host.stdout) : host.stdout);
      await this.edits.writeDiff((data) => {
        stdout.buffer.import(data);
        stdout.settle();
      });
      stdout.flush();
    });
    for (const { path, sideEffects } of this.edits.losses) host.report("note", noteOnLoss(path, sideEffects));
    return Status.False;
  }

  private async replace(): Promise<void> {
    const { edits } = this;
    const { host, limits } = this.setting;
    if (edits.isEmpty) return;
    await host.holdingSignals(async (checkpoint) => {
      const { replaced } = edits;
      try {
        const isInTime = () => checkpoint().then(() => limits.signal.throwIfAborted());
        await replaceFiles([edits], isInTime);
      } catch (error) {
        const outcome =
          replaced.length === 0
            ? "no file was replaced"
            : `only ${counted(replaced.length, "file")} had been replaced: ${replaced.join(", ")}`;
        // Said here, because a signal ends the process as soon as this has thrown.
        host.report("note", { text: outcome });
        throw error;
      } finally {
        for (const { path, sideEffects, backup } of edits.losses) {
          if (backup) host.report("note", noteOnLoss(path, sideEffects, backup));
        }
      }
    });
  }
}
