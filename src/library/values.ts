// Values on their way to the engine.
import { spellKeepingType, toJson } from "../base/javascript-values";
import { JsonToolError } from "./error";

/** `what` names it in a message. */
export function jsonOfGiven(value: unknown, what: string): string {
  try {
    return toJson(value, spellKeepingType);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new JsonToolError(`${what} contains itself, or is too deep or too large for JSON`, { cause });
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";
}

const MATCHABLE = ["Object", "Array", "String", "Number", "BigInt", "Boolean", "Null", "Date"];

/** JSON would leave other values out, or make an empty object of them, and the pattern would then match too much. */
export function patternOf(pattern: unknown): string {
  const json = jsonOfGiven(pattern, "the pattern");
  const check = (value: unknown): void => {
    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (!MATCHABLE.includes(kind)) {
      throw new JsonToolError(`a pattern can hold only what JSON can, and this one holds a value of the type ${kind}`, {
        hints: ['use a function, or where("path:missing") or where("path~regex")'],
      });
    }
    if (typeof value === "object" && value !== null) Object.values(value).forEach(check);
  };
  check(pattern);
  return json;
}
