/** What a command declares that it gives, so that a command line can be checked before any input is read. */
export type Gives =
  "records" | "one record" | "changes" | "summary" | "groups" | "counts" | "number" | "verdict" | "report" | "nothing";

export interface Nature {
  /** What a message calls it, if it is not records or rows, and so ends a chain. */
  readonly finalNoun?: string;
  /** It says yes or no about all of the input, so it is withheld when there is doubt. */
  readonly isVerdict?: boolean;
  /** It is written in lodash's nested shape by default. */
  readonly isNested?: boolean;
  /** It is shown as a table on a terminal. */
  readonly isTabular?: boolean;
  /** A terminal shows the result so far while the input is still coming. */
  readonly isLive?: boolean;
}

export const NATURE: Readonly<Record<Gives, Nature>> = {
  records: {},
  "one record": {},
  changes: {},
  nothing: {},
  summary: { isTabular: true, isLive: true },
  groups: { isNested: true },
  counts: { isNested: true, isTabular: true, isLive: true },
  number: { finalNoun: "number", isLive: true },
  verdict: { finalNoun: "verdict", isVerdict: true },
  report: { finalNoun: "verdict", isVerdict: true },
};
