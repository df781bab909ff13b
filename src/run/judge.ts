import { Failure, type Reporter } from "../base/failure";
import { type Finding, hintWithLiteralSpelling } from "../query/findings/finding";

/** What a run is about to do with its result. */
export interface Stakes {
  readonly givesVerdict: boolean;
  readonly givesState: boolean;
  readonly replacesInput: boolean;
  readonly showsNotes: boolean;
  readonly isOneRecord: boolean;
  /** Returns the findings that are to be judged here. */
  readonly sift?: (findings: readonly Finding[]) => readonly Finding[];
}

/** Tells a run's findings. One that makes a verdict or an edit unsafe ends the run instead. */
export class Judge {
  private errorBody: Finding | undefined;

  constructor(
    private readonly reporter: Reporter & { readonly hasErrors: boolean },
    private readonly stakes: Stakes,
  ) {}

  hear(all: readonly Finding[]): void {
    const findings = this.stakes.sift?.(all) ?? all;
    this.errorBody ??= findings.find(({ isErrorBody }) => isErrorBody);
    const others = findings.filter(({ isErrorBody }) => !isErrorBody);
    const fatal = others.find((finding) => this.isFatal(finding));
    for (const finding of others) if (finding !== fatal) this.reporter[finding.isNote ? "advise" : "warn"](finding);
    if (fatal) throw this.refusal(fatal);
  }

  /** Must be called before a result is given, unless that is a verdict of false. */
  approve(): void {
    if (this.stakes.givesState && this.reporter.hasErrors)
      throw new Failure("after an error there is no partial result");
    if (this.errorBody && this.stakes.isOneRecord) throw this.refusal(this.errorBody);
  }

  private isFatal({ literalSpelling, withholdsVerdict, stopsEveryEdit, isTypeMismatch }: Finding): boolean {
    const { givesVerdict, replacesInput, showsNotes } = this.stakes;
    if (stopsEveryEdit) return replacesInput && showsNotes;
    if (isTypeMismatch) return replacesInput;
    return literalSpelling === undefined ? givesVerdict && withholdsVerdict === true : givesVerdict || replacesInput;
  }

  private refusal(finding: Finding): Failure {
    const consequence = this.stakes.givesVerdict ? "there is no verdict" : "no file was replaced";
    return new Failure(`${finding.text}, so ${consequence}`, { hint: hintWithLiteralSpelling(finding) });
  }
}
