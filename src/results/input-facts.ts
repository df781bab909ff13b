import type { Message } from "../base/failure";
import type { Origin } from "../json/record";

/** What a command may need to know of the input, beside its records. */
export interface InputFacts {
  readonly hasJson: boolean;
  /** The user has said that no records are fine. */
  readonly allowsEmpty: boolean;
  /** Some records are the elements of a top-level array. */
  readonly givesElements: boolean;
  /** It was one record, and no collection. This is only right once the input has ended. */
  readonly isLoneRecord: boolean;
  /** Under --whole, each source is one record. */
  readonly isWhole: boolean;
  /** Given under --whole. */
  readonly invalidSources: readonly InvalidSource[] | undefined;
}

/** A source that was to be one document, and was empty, broken or unreadable. */
export interface InvalidSource {
  readonly origin: Pick<Origin, "name" | "label">;
  readonly fault: Message;
}
