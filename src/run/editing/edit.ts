// Runs a chain on each of its files by itself, and patches the files with the results.

import { Failure, type Message, UnreadableInput, UsageError } from "../../base/failure";
import { KIB } from "../../base/units";
import { counted } from "../../base/wording";
import type { YamlDialect } from "../../io/editing/edits";
import { Edits } from "../../io/editing/edits";
import { Journal, Journals } from "../../io/editing/journal";
import { Original } from "../../io/editing/original";
import { DoesNotFit, type JsonDialect } from "../../io/editing/replay";
import { readingOf } from "../../io/formats";
import { extensionOf } from "../../io/input/sources/names";
import type { Source } from "../../io/input/sources/source";
import { escapingControls, Outlet } from "../../io/output/outlet";
import { replaceFiles } from "../../io/output/replacement";
import { inArena } from "../../kernel/heap";
import { type Finding, hintWithLiteralSpelling } from "../../query/findings/finding";
import { Attempt, type Editing, type Limits } from "../attempt";
import type { Host, Severity } from "../host";
import { type Plan, Status } from "../plan";
import { noteOnLoss } from "./losses";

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
        new Journal(mayHaveComments(plan.input.sources[0])),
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
    const journal = shared && !shared.losesRecords ? shared : new Journal(mayHaveComments(file.source));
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
      const dialect = this.dialectOf(file.source);
      const isOneDocument = dialect.isOneDocument || "isYaml" in dialect;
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

  private dialectOf(source: Source): JsonDialect | YamlDialect {
    const { grammar, blankComments } = readingOf(source.format);
    const { isWhole, lenient, at } = this.setting.plan.input;
    const isNamedJson = /^\.jsonc?$/.test(extensionOf(source.name));
    return {
      hasComments: blankComments !== undefined,
      isOneDocument: isWhole || grammar === "document" || (grammar !== "lines" && isNamedJson),
      isLenient: lenient,
      hasWrapper: at !== undefined,
      ...(source.format === "yaml" && { isYaml: true }),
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
      const stdout = new Outlet(host.terminal ? escapingControls(host.results ?? host.stdout) : host.stdout);
      await this.edits.writeDiff(stdout);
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

/** Hears what the runs on the files have to say, and knows whether any of it forbids replacing them. */
class Objections {
  exist = false;
  private filesWithRecords = 0;
  /** The paths that the current file lacks. */
  private absences: Finding[] = [];
  private readonly absent = new Map<string, { readonly finding: Finding; files: number }>();

  constructor(
    private readonly host: Host,
    private readonly showsNotes: boolean,
  ) {}

  report(severity: Severity, message: Message, file?: string): void {
    if (severity !== "note") this.exist = true;
    const namesFile = message.place !== undefined || message.text.includes(` at ${file}:`);
    this.host.report(severity, namesFile ? message : { ...message, place: file });
  }

  /** Returns the findings that are to be told at once. Whether an absent path matters depends on the other files. */
  readonly sift = (findings: readonly Finding[]): Finding[] => {
    this.exist ||= this.showsNotes && findings.some(({ stopsEdit }) => stopsEdit);
    this.absences.push(...findings.filter(({ isAbsence }) => isAbsence));
    return findings
      .filter(({ isAbsence }) => !isAbsence)
      .map(withLiteralSpelling)
      .map((finding) => (finding.isTypeMismatch ? { ...finding, isNote: false } : finding));
  };

  endFile(file: string, { records, losesRecords }: { records: number; losesRecords: boolean }): void {
    if (records > 0) this.filesWithRecords++;
    for (const finding of new Map(this.absences.map((each) => [each.text, each])).values()) {
      if (losesRecords) this.report("warning", withLiteralSpelling(finding), file);
      else {
        const entry = this.absent.get(finding.text) ?? { finding, files: 0 };
        entry.files++;
        this.absent.set(finding.text, entry);
      }
    }
    this.absences = [];
  }

  endAll(): void {
    for (const { finding, files } of this.absent.values()) {
      if (files >= this.filesWithRecords) this.report("warning", withLiteralSpelling(finding));
    }
  }
}

function withLiteralSpelling(finding: Finding): Finding {
  return { ...finding, hint: hintWithLiteralSpelling(finding) };
}

// Runs the chain for an edit. Setting a chain up takes longer than a small file does, so small files share one.

/** Their journals are all in memory at once. */
const MOST_FILES_IN_BATCH = 256;
const MOST_BYTES_IN_BATCH = 512 * KIB;

interface File {
  readonly source: Source;
  readonly original: Original;
}

interface Setting {
  readonly plan: Plan;
  readonly host: Host;
  readonly limits: Limits;
}

interface Outcome {
  readonly status: Status;
  /** How many records were dropped as a side effect. */
  readonly sideEffects: number;
}

function pass({ plan, host, limits }: Setting, files: readonly File[], editing: Editing): Promise<Outcome> {
  const own: Plan = {
    ...plan,
    input: { ...plan.input, sources: files.map(({ source }) => source), isEdited: true },
    output: { ...plan.output, path: undefined },
  };
  return inArena(async () => {
    const attempt = new Attempt(own, host, limits, editing);
    return { status: await attempt.run(), sideEffects: attempt.sideEffects };
  });
}

/** The JSON that is made of YAML has comments that mark its items. */
function mayHaveComments({ format }: Source): boolean {
  return format === "yaml" || readingOf(format).blankComments !== undefined;
}

function batchesOf(files: readonly File[]): File[][] {
  const batches: File[][] = [];
  let bytes = Infinity;
  for (const file of files) {
    bytes += file.original.stats.size;
    if (bytes > MOST_BYTES_IN_BATCH || batches[batches.length - 1].length === MOST_FILES_IN_BATCH) {
      batches.push([]);
      bytes = file.original.stats.size;
    }
    batches[batches.length - 1].push(file);
  }
  return batches;
}

/**
 * The journals of one pass over several files, if that must have done what a pass over each would. It has not if the
 * chain remembers records, has side effects or has anything to say, for that could depend on the other files.
 */
async function sharedPass({ plan, host, limits }: Setting, files: readonly File[]): Promise<Journals | undefined> {
  if (files.length === 1 || plan.stages.some(({ gives }) => gives !== "records")) return undefined;
  const commented = files.filter(({ source }) => mayHaveComments(source)).map(({ source }) => source.number);
  const journal = new Journals(({ number }) => commented.includes(number));
  const report = (): never => {
    throw new Failure("the files must be read one by one");
  };
  try {
    const setting = { plan: { ...plan, showsNotes: true }, host: { ...host, report }, limits };
    const { status, sideEffects } = await pass(setting, files, { journal, isShared: true });
    if (status === Status.Success && sideEffects === 0) return journal;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
  journal.close();
  return undefined;
}
