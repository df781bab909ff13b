// The contract between the compiler and the keywords.

import type { Message } from "../../../base/failure";
import type { Kind, Value } from "../../../json/value";
import type { Schema } from "./survey";

/** Why a value does not fit. */
export interface SchemaFault {
  readonly value: Value;
  readonly keyword: string;
  /** What follows the value's path in a message: "must be a string". */
  readonly text: string;
  /** Set if the value is not of the `type`, not one of several choices, or not the only value that is allowed. */
  readonly mismatch?: "type" | "choice" | "constant";
  /** What a message shows as found, if not the value. */
  readonly found?: number;
  /** If it fits no branch of `anyOf` or `oneOf`, the fault under each. */
  readonly branches?: readonly SchemaFault[];
  /** The name of the member that the value lacks. */
  readonly lacking?: string;
  /** Set if it stands for two faults. Its other members are then those of the first. */
  readonly both?: readonly [SchemaFault, SchemaFault];
  /** The children that a branch had evaluated when it failed. */
  readonly evaluated?: readonly Value[];
}

/**
 * Returns nothing for a value that fits. If an `unevaluated` keyword is waiting, it adds the children that it has
 * looked at to `evaluated`.
 */
export type Check = (value: Value, evaluated?: Value[]) => SchemaFault | undefined;

/** One schema, while its keywords are compiled. */
export interface SchemaSite {
  readonly schema: Schema;
  /** The value of a keyword, which has the shape that the dialect gives it, or MISSING. */
  get(keyword: string): Value;
  /** Adds a check for the values of one kind, or for all. */
  add(kind: Kind | "all", check: Check): void;
  compile(subschema: Value): Check;
  /** The check of the subschema under a keyword, if the keyword is there. */
  subschema(keyword: string): Check | undefined;
  /** Whether a check that has found a fault goes on to find the others. */
  findsAll(): boolean;
  placeOf(value: Value): string;
  /** Gives each text once. */
  warn(value: Value, message: Message): void;
}

export const passAll: Check = () => undefined;

export function both(first: SchemaFault | undefined, second: SchemaFault | undefined): SchemaFault | undefined {
  return first && second ? { ...first, both: [first, second] } : (first ?? second);
}

/** For a check whose failure is not the end: what it evaluated counts only if it passes. */
export function attempt(check: Check, value: Value, evaluated: Value[] | undefined): SchemaFault | undefined {
  const before = evaluated?.length ?? 0;
  const fault = check(value, evaluated);
  return fault && evaluated ? { ...fault, evaluated: evaluated.splice(before) } : fault;
}
