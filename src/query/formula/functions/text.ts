import { Selection } from "../../../json/batch";
import { kernelValues } from "../../../json/lists";
import { Kind } from "../../../json/value";
import { KeyForm, Left } from "../../../kernel/batch-layout";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { isWellFormed } from "../../../kernel/utf8";
import { KeyList } from "../../../tables/key-list";
import { evaluateSelected } from "../../batches/evaluation";
import { Vector } from "../../batches/vector";
import { comparableText } from "../../scalars/text-matcher";
import type { Surroundings } from "../contract";
import { areSame } from "../values/comparing";
import { type Datum, kindOfDatum, plainOf, Wrong } from "../values/datum";
import { limitText, MAX_TEXT } from "../values/limits";
import { textOf } from "../values/writing";
import { type FunctionEntry, scalar, type Vectorized } from "./entry";
import { mask } from "./mask";
import { anything, integer, optional, regex, text, textOrArray, textOrRegex, word } from "./parameters";
import { replaceIn } from "./replacing";

function folded(s: string, { ignoreCase }: Surroundings): string {
  return comparableText(ignoreCase)(s);
}

function includes(whole: string | Datum[], part: Datum, surroundings: Surroundings): boolean | Wrong {
  if (typeof whole === "string") {
    if (kindOfDatum(part) >= Kind.Array) return new Wrong(part, "a string can include only text");
    return folded(whole, surroundings).includes(folded(textOf(part), surroundings));
  }
  if (kindOfDatum(part) !== Kind.String) return whole.some((element) => areSame(element ?? null, part));
  const wanted = folded(textOf(part), surroundings);
  return whole.some((item) => kindOfDatum(item) === Kind.String && folded(textOf(item), surroundings) === wanted);
}

/** Splits strings without decoding them, if the separator stands in JSON as it is. */
function splittingBytes(separator: string): Vectorized | undefined {
  if (separator === "" || JSON.stringify(separator) !== `"${separator}"`) return undefined;
  const wanted = new Builder().text(separator);
  const [arrays, strings] = [new Builder(), new KeyList()];
  const [others, result] = [new Selection(), new Vector()];
  return ({ values }, batch, compute) => {
    const { size } = batch;
    strings.setColumn(0, values, size, KeyForm.Spelling);
    const room = 3 * strings.measure(size) + 4 * size;
    if (room > MAX_TEXT) return undefined;
    arrays.reserve(room);
    const end = kernel.splitStrings(kernelValues.put(values, size), size, wanted.start, wanted.length, arrays.start);
    if (!isWellFormed(bytes, arrays.start, end)) return undefined;
    others.where(batch, kernelValues.copyTo(result.reset(size).values, size), Left.ToProgram);
    return evaluateSelected(others, (part) => compute(part, others.positions), result);
  };
}

export function textFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "toLower",
      aliases: ["lower", "toLowerCase"],
      help: "the text in small letters",
      parameters: [text("s")],
      apply: ([s]) => s.toLowerCase(),
    }),
    scalar({
      name: "toUpper",
      aliases: ["upper", "toUpperCase"],
      help: "the text in capitals",
      parameters: [text("s")],
      apply: ([s]) => s.toUpperCase(),
    }),
    scalar({
      name: "trim",
      help: "the text without white space at its ends",
      parameters: [text("s")],
      apply: ([s]) => s.trim(),
    }),
    scalar({
      name: "split",
      help: "the parts between the separators, which are a string or a /regex/",
      parameters: [text("s"), textOrRegex("separator"), optional(integer("limit"))],
      apply: ([s, separator, limit = -1]) =>
        (typeof separator === "string" ? s.split(separator) : separator.split(s)).slice(0, limit >>> 0),
      vectorize: ([separator, limit]) =>
        typeof separator === "string" && limit === undefined ? splittingBytes(separator) : undefined,
    }),
    scalar({
      name: "replace",
      help: "the text with the first match replaced, or each for a /regex/g; $1 is a group",
      parameters: [text("s"), textOrRegex("old"), word("new")],
      apply: ([s, old, replacement]) => replaceIn(s, old, replacement, false),
    }),
    scalar({
      name: "replaceAll",
      help: "the text with every match replaced",
      parameters: [text("s"), textOrRegex("old"), word("new")],
      apply: ([s, old, replacement]) => replaceIn(s, old, replacement, true),
    }),
    scalar({
      name: "slice",
      help: "a part of a string or array; negative positions count from the end",
      parameters: [textOrArray("s"), integer("start"), optional(integer("end"))],
      apply: ([s, start, end]) => s.slice(start, end),
    }),
    scalar({
      name: "includes",
      help: "whether a string has this part, or an array this element",
      parameters: [textOrArray("s"), anything("part")],
      apply: ([s, part], surroundings) => includes(s, part, surroundings),
    }),
    scalar({
      name: "startsWith",
      help: "whether the text starts with this part",
      parameters: [text("s"), word("part")],
      apply: ([s, part], surroundings) => folded(s, surroundings).startsWith(folded(part, surroundings)),
    }),
    scalar({
      name: "endsWith",
      help: "whether the text ends with this part",
      parameters: [text("s"), word("part")],
      apply: ([s, part], surroundings) => folded(s, surroundings).endsWith(folded(part, surroundings)),
    }),
    scalar({
      name: "padStart",
      help: "the text or number, filled at its start to this length",
      parameters: [word("s"), integer("length"), optional(word("filling"))],
      apply([s, length, filling]) {
        limitText(length);
        return s.padStart(length, filling);
      },
    }),
    scalar({
      name: "length",
      help: "the length of a string or array, or how many members an object has",
      parameters: [anything("x")],
      apply([x]) {
        const plain = plainOf(x);
        if (plain instanceof Map) return plain.size;
        const hasLength = typeof plain === "string" || Array.isArray(plain);
        return hasLength ? plain.length : new Wrong(x, "x must be a string, an array or an object");
      },
    }),
    scalar({
      name: "toString",
      help: "the value as text; an array or object as JSON",
      parameters: [anything("x")],
      apply: ([x]) => textOf(x),
    }),
    scalar({
      name: "extract",
      help: "the first group of the first match, else the whole match",
      parameters: [word("s"), regex("regex")],
      apply([s, pattern]) {
        const match = pattern.first(s);
        return match?.[match.length > 1 ? 1 : 0];
      },
    }),
    scalar({
      name: "mask",
      help: "the message with <*> for numbers, hex ids, UUIDs, addresses and quoted parts",
      parameters: [text("s")],
      apply: ([s]) => mask(s),
    }),
  ];
}
