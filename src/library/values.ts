// Values on their way to the engine and back.
import { fromJson, hasJsonForm, spellKeepingType, toJson } from "../base/javascript-values";
import { ValueStep } from "../base/value-steps";
import { JsonToolError } from "./error";

/** `what` names it in a message. */
export function jsonOf(value: unknown, what: string): string {
  try {
    return toJson(value, spellKeepingType);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new JsonToolError(`${what} contains itself, or is too deep or too large for JSON`, { cause });
  }
}

/** JSON would leave these out, or make an empty object of them, and the pattern would then match too much. */
export function patternOf(pattern: unknown): string {
  const json = jsonOf(pattern, "the pattern");
  const check = (value: unknown): void => {
    if (!hasJsonForm(value) || value instanceof RegExp) {
      throw new JsonToolError(`a pattern can hold only what JSON can, and this one has ${String(value)}`, {
        hints: ['use a function, or where("path:missing") or where("path~regex")'],
      });
    }
    if (typeof value === "object" && value !== null) Object.values(value).forEach(check);
  };
  check(pattern);
  return json;
}

type Container = unknown[] | Record<string, unknown>;

/** Makes values of the lines of `ValueStep`, however their text is cut. */
export class ValueBuilder {
  private partialLine = "";
  private readonly open: Container[] = [];
  private name = "";

  /** Gives the values that this text completes. */
  add(text: string): unknown[] {
    const lines = text.split("\n");
    lines[0] = this.partialLine + lines[0];
    this.partialLine = lines.pop() ?? "";
    const values: unknown[] = [];
    for (const line of lines) {
      const step = line[0];
      if (step === ValueStep.Name) this.name = JSON.parse(line.slice(1));
      else if (step === ValueStep.OpenArray) this.begin([]);
      else if (step === ValueStep.OpenObject) this.begin({});
      else {
        const value = step === ValueStep.Close ? this.open.pop() : this.put(fromJson(line));
        if (this.open.length === 0) values.push(value);
      }
    }
    return values;
  }

  private begin(container: Container): void {
    this.put(container);
    this.open.push(container);
  }

  private put(value: unknown): unknown {
    const { name } = this;
    const parent = this.open.at(-1);
    if (Array.isArray(parent)) parent.push(value);
    else if (parent && name !== "__proto__") parent[name] = value;
    else if (parent)
      Object.defineProperty(parent, name, { value, writable: true, enumerable: true, configurable: true });
    return value;
  }
}
