/** Something to tell the user: where, what, and what to do about it. */
export interface Message {
  readonly place?: string;
  readonly text: string;
  readonly excerpt?: Excerpt;
  readonly hint?: Hint;
  /** The input that it is about, if it has no place there. */
  readonly file?: string;
  /** It says why a verdict is false, and so is no warning. */
  readonly explainsVerdict?: boolean;
}

/** One piece of advice, or several. Each is shown on one line, whatever it holds. */
export type Hint = string | readonly string[];

export function allHints(...hints: (Hint | undefined)[]): string[] {
  return hints.flatMap((hint) => hint || []);
}

/** A stretch of one input line, split where the caret goes. */
export interface Excerpt {
  readonly line: number | undefined;
  readonly before: string;
  readonly after: string;
}

export const CUT_OFF_HINT = "get it again, or wait until it has been written whole";

/** Receives what goes to stderr. Under --strict, `warn` throws. */
export interface Reporter {
  /** Those that it has been given so far, if it keeps them. */
  readonly warnings?: readonly Message[];
  /** Tells what the run has found or done, such as the record that made a verdict false. */
  note(message: Message): void;
  /** A note about a use that is valid but probably not meant. --no-notes turns these off. */
  advise(message: Message): void;
  warn(message: Message): void;
  /** Reports an error that the run outlives. The run still ends with status 2. */
  error(message: Message): void;
}

/** An expected way for a run to end with status 2. Any other exception is a bug. */
export class Failure extends Error {
  readonly detail: Message;

  constructor(text: string, more: Omit<Message, "text"> = {}) {
    super(text);
    this.detail = { text, ...more };
  }

  static from({ text, ...more }: Message): Failure {
    return new Failure(text, more);
  }
}

/** The command line is wrong, so trying again cannot help. */
export class UsageError extends Failure {
  constructor(text: string, hint?: Hint) {
    super(text, { hint });
  }
}

/** The fault lies in one input, and not in the run. */
export class BrokenInput extends Failure {
  static override from({ text, ...more }: Message): BrokenInput {
    return new BrokenInput(text, more);
  }
}

/** An input gave no bytes at all, so the other inputs can still be read. */
export class UnreadableInput extends BrokenInput {}

/** Gives a failure that has no place of its own this one, such as that of a rule in its file. */
export function withPlace(error: unknown, place: string | undefined): unknown {
  return place && error instanceof Failure && !error.detail.place ? Failure.from({ ...error.detail, place }) : error;
}

export function atPlace<Result>(place: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw withPlace(error, place);
  }
}

/** What the user is told of an error that ends a run. */
export function messageOfError(error: unknown): Message {
  return error instanceof Failure ? error.detail : { text: `internal error: ${causeOf(error)}` };
}

export function errorCode(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : undefined;
}

/** The cause of an error in plain words: "no such file or directory", without Node's code and call. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (errorCode(error) === "EISDIR") return "it is a directory";
  return /^E[A-Z]+: ([^,]+)/.exec(error.message)?.[1] ?? (error.message || errorCode(error) || error.name);
}
