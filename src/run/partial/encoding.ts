// Writes a fold's saved state as JSON, and reads it back. What JSON lacks becomes an object with one `$` member.

import { Builder } from "../../kernel/builder";
import { decode } from "../../kernel/utf8";

export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

/** JSON has no NaN and no infinities, and loses the sign of zero. */
function writeNumber(number: number): number | string {
  if (Object.is(number, -0)) return "-0";
  return Number.isFinite(number) ? number : String(number);
}

export function encodeState(state: unknown): Json {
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

export function decodeState(json: Json): unknown {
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
