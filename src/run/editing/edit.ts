// Runs a chain on each of its files by itself, and patches the files with the results.

import { Failure, UsageError } from "../../base/failure";
import { counted } from "../../base/wording";
import { Edits } from "../../io/editing/edits";
import { Journal } from "../../io/editing/journal";
import { Original } from "../../io/editing/original";
import { readingOf } from "../../io/formats";
import { extensionOf } from "../../io/input/names";
import type { Source } from "../../io/input/source";
import { Outlet } from "../../io/output/outlet";
import { replaceFiles } from "../../io/output/replacement";
import { inArena } from "../../kernel/heap";
import { Attempt, type Editing, type Limits } from "../attempt";
import type { Host } from "../host";
import { type Plan, Status } from "../plan";
import { Objections } from "./objections";

export async function edit(plan: Plan, host: Host, limits: Limits): Promise<Status> {
  const run = new EditRun(plan, host, limits);
  try {
    return await (plan.edit === "onto input" ? run.ontoInput() : run.inPlace());
  } finally {
    run.edits.close();
  }
}

class EditRun {
  readonly edits = new Edits();

  constructor(
    private readonly plan: Plan,
    private readonly host: Host,
    private readonly limits: Limits,
  ) {}

  async ontoInput(): Promise<Status> {
    const [source] = this.plan.input.sources;
    const status = await this.editFile(source, this.originalOf(source), this.host, { journal: new Journal() });
    if (status === Status.Success) await this.replace();
    return status;
  }

  async inPlace(): Promise<Status> {
    const { plan, host, limits, edits } = this;
    const objections = new Objections(host, plan.showsNotes);
    const targets = new Set<string>();
    let status = Status.Success;
    for (const source of plan.input.sources) {
      const report: Host["report"] = (severity, message) => objections.report(severity, message, source.name);
      const journal = new Journal();
      try {
        const original = this.originalOf(source);
        // A file that is named twice, or also by a link, is edited once.
        if (targets.has(original.target)) continue;
        targets.add(original.target);
        status = Math.max(
          status,
          await this.editFile(source, original, { ...host, report }, { journal, sift: objections.sift }),
        );
      } catch (error) {
        limits.signal.throwIfAborted();
        if (!(error instanceof Failure) || error instanceof UsageError) throw error;
        objections.report("error", error.detail, error.message.includes(source.name) ? undefined : source.name);
      }
      objections.endFile(source.name, journal);
    }
    objections.endAll();
    if (objections.exist)
      throw new Failure(plan.edit === "dry run" ? "no file would be replaced" : "no file was replaced");
    if (plan.edit !== "dry run") await this.replace();
    else if (!edits.isEmpty) return this.showDiff();
    return status;
  }

  private originalOf({ name }: Source): Original {
    const original = new Original(name, this.plan.input.encoding);
    const { obstacle } = original;
    if (obstacle === undefined) return original;
    throw new UsageError(`${name} cannot be edited in place, because ${obstacle}`, "write to another file with --out");
  }

  private async editFile(source: Source, original: Original, host: Host, editing: Editing): Promise<Status> {
    const { plan, limits } = this;
    const { journal } = editing;
    const own: Plan = {
      ...plan,
      input: { ...plan.input, sources: [source] },
      output: { ...plan.output, path: undefined },
      // The journal must see every record, in order.
      threads: 1,
    };
    const { grammar, blankComments } = readingOf(source.format);
    const isOneDocument =
      grammar !== "lines" && (grammar === "document" || /^\.jsonc?$/.test(extensionOf(source.name)));
    try {
      const status = await inArena(() => new Attempt(own, host, limits, editing).run());
      if (status === Status.Success)
        await this.edits.add(original, journal, {
          hasComments: !!blankComments,
          isOneDocument,
          isLenient: plan.input.lenient,
        });
      return status;
    } finally {
      journal.close();
    }
  }

  private async showDiff(): Promise<Status> {
    await inArena(async () => {
      const stdout = new Outlet(this.host.stdout);
      await this.edits.writeDiff((data) => {
        stdout.buffer.import(data);
        stdout.settle();
      });
      stdout.flush();
    });
    return Status.False;
  }

  private async replace(): Promise<void> {
    const { host, edits, limits } = this;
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
      }
    });
  }
}
