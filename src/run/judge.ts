import { Failure, type Reporter } from "../base/failure";
import type { Finding } from "../query/findings/finding";

/** What a run is about to do with its result. */
export interface Stakes {
  readonly givesVerdict: boolean;
  readonly replacesInput: boolean;
  readonly isOneRecord: boolean;
}

/** Tells a run's findings. One that makes a verdict or an edit unsafe ends the run instead. */
export class Judge {
  private errorBody: Finding | undefined;

  constructor(
    private readonly reporter: Reporter,
    private readonly stakes: Stakes,
  ) {}

  hear(findings: readonly Finding[]): void {
    this.errorBody ??= findings.find(({ isErrorBody }) => isErrorBody);
    const others = findings.filter(({ isErrorBody }) => !isErrorBody);
    const fatal = others.find((finding) => this.isFatal(finding));
    for (const finding of others) if (finding !== fatal) this.reporter[finding.isNote ? "advise" : "warn"](finding);
    if (fatal) throw this.refusal(fatal);
  }

  /** Must be called before a verdict of true is given. */
  approve(): void {
    if (this.errorBody && this.stakes.isOneRecord) throw this.refusal(this.errorBody);
  }

  private isFatal({ literalSpelling, withholdsVerdict }: Finding): boolean {
    const { givesVerdict, replacesInput } = this.stakes;
    return literalSpelling === undefined ? givesVerdict && withholdsVerdict === true : givesVerdict || replacesInput;
  }

  private refusal({ text, hint, literalSpelling }: Finding): Failure {
    const consequence = this.stakes.givesVerdict ? "there is no verdict" : "no file was replaced";
    const hints = [hint, literalSpelling && `if you mean it as it is, write ${literalSpelling}`];
    return new Failure(`${text}, so ${consequence}`, { hint: hints.filter(Boolean).join("\n") || undefined });
  }
}
