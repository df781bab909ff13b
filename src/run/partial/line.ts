// The line that --partial writes and `combine` reads. docs/partial.md describes it. Users store it, so whatever is
// read today must always be read.

import { Failure } from "../../base/failure";
import { loadCrypto } from "../../base/libraries";
import { shellWord } from "../../base/wording";
import { JsonRecord } from "../../json/record";
import { sourceOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { Limit } from "../../kernel/layout";
import { decode } from "../../kernel/utf8";
import { BufferPool } from "../../merging/transfer-buffers";
import type { Option } from "../../ops/arguments";
import type { Operator } from "../../ops/command";
import { LOCAL, requireZone } from "../../query/time/zone";
import type { Receiver } from "../../results/result";
import type { Question } from "../plan";

const FORMAT = "jsontool partial result";
const VERSION = 1;
/** The order of these options is the order of the keys. That of the others does not count. */
const KEY_OPTIONS = ["prop", "fn", "expr"];

export interface PartialResult {
  readonly question: Question;
  readonly state: unknown;
}

function writeLine({ question, state }: PartialResult): string {
  const { command, operands, zone, isLocal, named } = question;
  const rank = ({ name }: Option) => (KEY_OPTIONS.includes(name) ? "" : name);
  const options = question.options.toSorted(
    (left, right) => Number(rank(left) > rank(right)) - Number(rank(left) < rank(right)),
  );
  const content = { question: { command, operands, options, zone, isLocal, named }, state: encodeState(state) };
  const line = JSON.stringify({ format: FORMAT, version: VERSION, ...content, checksum: checksumOf(content) });
  if (Buffer.byteLength(line) <= Limit.RecordBytes) return line;
  throw new Failure("the partial result is larger than the limit of 256 MiB for one line", {
    hint: "split the input into more parts",
  });
}

export function readLine(record: JsonRecord): PartialResult {
  const { place } = record;
  const { format, version, question, state, checksum } = parsed(record);
  if (format !== FORMAT) {
    throw new Failure("this is not a partial result", {
      place,
      hint: "make one with: jsontool countBy KEYS --partial",
    });
  }
  if (version !== VERSION) {
    throw new Failure(`this release reads version ${VERSION} of partial results, not ${version}`, { place });
  }
  // The checksum stands in for checking every part of every command's state.
  if (checksum !== checksumOf({ question, state })) {
    throw new Failure("this partial result has been changed or damaged", { place, hint: "make it again" });
  }
  return { question: question as unknown as Question, state: decodeState(state) };
}

/** Whether the states of two questions can be combined. */
export function isSameQuestion(left: Question, right: Question): boolean {
  const [one, other] = [left, right].map((question) => spellQuestion({ ...question, zone: undefined }));
  return one === other && String(left.named) === String(right.named) && isSameZone(left, right);
}

function isSameZone(left: Question, right: Question): boolean {
  if (left.zone === right.zone) return true;
  if (left.zone === undefined || right.zone === undefined) return false;
  // A line that says only `local` is taken to be of any zone that was called so.
  if (left.zone === LOCAL || right.zone === LOCAL) return left.isLocal ?? right.isLocal ?? false;
  // A zone can have several names, such as Asia/Kolkata and Asia/Calcutta.
  return requireZone(left.zone).name === requireZone(right.zone).name;
}

/** As it would be typed. */
export function spellQuestion({ command, operands, options, zone }: Question): string {
  const flags = options.flatMap(({ name, value }) => (value === "" ? [`--${name}`] : [`--${name}`, value]));
  return [command, ...Object.values(operands), ...flags, ...(zone ? ["--tz", zone] : [])].map(shellWord).join(" ");
}

function parsed(record: JsonRecord): Record<string, Json> {
  try {
    return Object(JSON.parse(sourceOf(record.start)));
  } catch {
    // The record is valid, so it holds NaN or Infinity, which no partial result does.
    return {};
  }
}

function checksumOf(content: unknown): string {
  return loadCrypto().createHash("sha256").update(JSON.stringify(content)).digest("hex").slice(0, 16);
}

// Writes a fold's saved state as JSON, and reads it back. What JSON lacks becomes an object with one `$` member.

type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

/** JSON has no NaN and no infinities, and loses the sign of zero. */
function writeNumber(number: number): number | string {
  if (Object.is(number, -0)) return "-0";
  return Number.isFinite(number) ? number : String(number);
}

function encodeState(state: unknown): Json {
  if (state === undefined) return { $undefined: true };
  if (state === null || typeof state === "string" || typeof state === "boolean") return state;
  if (typeof state === "bigint") return { $bigint: String(state) };
  if (typeof state === "number") return writeNumber(state) === state ? state : { $number: writeNumber(state) };
  if (state instanceof Float64Array) return { $numbers: Array.from(state, writeNumber) };
  if (state instanceof Uint32Array) return { $indexes: Array.from(state) };
  if (state instanceof Uint8Array) return { $text: decode(Buffer.from(state), 0, state.length) };
  if (Array.isArray(state)) return state.map(encodeState);
  if (Object.getPrototypeOf(state) !== Object.prototype) throw new Error(`a state cannot hold ${String(state)}`);
  return Object.fromEntries(Object.entries(Object(state)).map(([name, member]) => [name, encodeState(member)]));
}

function decodeState(json: Json): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map(decodeState);
  const { $undefined, $bigint, $number, $numbers, $indexes, $text } = json;
  if ($undefined) return undefined;
  if (typeof $bigint === "string") return BigInt($bigint);
  if (typeof $number === "string") return Number($number);
  if (Array.isArray($numbers)) return new Float64Array($numbers.map(Number));
  if (Array.isArray($indexes)) return new Uint32Array($indexes.map(Number));
  if (typeof $text === "string") return bytesOf($text);
  return Object.fromEntries(Object.entries(json).map(([name, member]) => [name, decodeState(member)]));
}

/** A builder restores the bytes that were not UTF-8. */
function bytesOf(text: string): Uint8Array {
  const builder = new Builder().text(text);
  const copy = new Uint8Array(builder.view());
  builder.release();
  return copy;
}

/** The same operator, but its result is one record that holds its state. */
export function givingState(operator: Operator, question: () => Question): Operator {
  if (operator.kind !== "fold") throw new Error(`${question().command} has no state to save`);
  const passTo = ({ push }: Receiver) => {
    const line = writeLine({
      question: question(),
      state: operator.export?.() ?? operator.state.save(new BufferPool()),
    });
    push(new JsonRecord().show(new Builder().text(line)));
  };
  return { ...operator, columns: undefined, conclude: undefined, result: () => ({ kind: "records", passTo }) };
}
