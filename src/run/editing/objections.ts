import type { Message } from "../../base/failure";
import { type Finding, hintToInsist } from "../../query/findings/finding";
import type { Host, Severity } from "../host";

/** Hears what the runs on the files have to say, and knows whether any of it forbids replacing them. */
export class Objections {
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
      .map(withWayToInsist)
      .map((finding) => (finding.isTypeSlip ? { ...finding, isNote: false } : finding));
  };

  endFile(file: string, { records, losesRecords }: { records: number; losesRecords: boolean }): void {
    if (records > 0) this.filesWithRecords++;
    for (const finding of new Map(this.absences.map((each) => [each.text, each])).values()) {
      if (losesRecords) this.report("warning", withWayToInsist(finding), file);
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
      if (files >= this.filesWithRecords) this.report("warning", withWayToInsist(finding));
    }
  }
}

function withWayToInsist(finding: Finding): Finding {
  return { ...finding, hint: hintToInsist(finding) };
}
