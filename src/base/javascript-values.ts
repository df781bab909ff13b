// Converts between JSON and JavaScript's values, and keeps what JSON.parse and JSON.stringify would lose.

/** Escapes and quotes, which tell where the strings are, and the numbers that JSON.parse rounds or refuses. */
const TOKENS = /\\.|"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])|NaN|-?Infinity/g;

/** V8 skips through a text much sooner for digits that are spelt out than for `\d{16}`. */
const LONG_INTEGER = new RegExp(`(?<![\\w."])${"\\d".repeat(16)}`);

/** Begins a string that stands for such a number. No input can foresee it. */
const MARK = `${Math.random()}${Math.random()}:`;

export function mayHaveLongInteger(json: string): boolean {
  return LONG_INTEGER.test(json);
}

/** For JSON that the scanner has accepted. An integer beyond 2^53 becomes a BigInt. */
export function fromJson(text: string, needsCare = mayHaveLongInteger(text)): unknown {
  if (!needsCare) {
    try {
      return JSON.parse(text);
    } catch {
      // The text is valid, so it holds NaN or Infinity.
    }
  }
  let isInString = false;
  const marked = text.replace(TOKENS, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || Number.isSafeInteger(Number(token)) ? token : `"${MARK}${token}"`;
  });
  return JSON.parse(marked, marked.length === text.length ? undefined : reviveNumber);
}

function reviveNumber(_name: string, value: unknown): unknown {
  if (typeof value !== "string" || !value.startsWith(MARK)) return value;
  const token = value.slice(MARK.length);
  return /\d/.test(token) ? BigInt(token) : Number(token);
}

export function isNonArrayObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function hasJsonForm(value: unknown): boolean {
  return value !== undefined && typeof value !== "function" && typeof value !== "symbol";
}

/**
 * As JSON.stringify, but BigInts, NaN and Infinity stay numbers, and a Set or Map keeps its contents. `spellScalar` is
 * given all that is no string, array or object.
 */
export function toJson(value: unknown, spellScalar = spellPlainly): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return spellScalar(value);
  if ("toJSON" in value && typeof value.toJSON === "function") return toJson(value.toJSON(), spellScalar);
  let children = "";
  if (Array.isArray(value) || value instanceof Set) {
    for (const element of value) children += `${children && ","}${toJson(element, spellScalar)}`;
    return `[${children}]`;
  }
  for (const [name, member] of value instanceof Map ? value : Object.entries(value)) {
    if (hasJsonForm(member))
      children += `${children && ","}${JSON.stringify(String(name))}:${toJson(member, spellScalar)}`;
  }
  return `{${children}}`;
}

function spellPlainly(value: unknown): string {
  return hasJsonForm(value) ? String(value) : "null";
}

/** Gives a large double an exponent, so that it does not come back as a BigInt. */
export function spellKeepingType(value: unknown): string {
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER
    ? value.toExponential()
    : spellPlainly(value);
}
