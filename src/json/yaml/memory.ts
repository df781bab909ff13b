// V8 aborts the process when its heap is full, so what a YAML text will take of it is estimated before it is parsed.

import type { CST } from "yaml";
import { Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { javaScriptRoom, MORE_HEAP_HINT } from "../../base/resources";
import { MIB } from "../../base/units";
import { withCommas } from "../../base/wording";

/**
 * The most bytes that a token adds to the library's two trees, as measured. An indicator pays for the collection that
 * it may open. On usual documents the sum is 20 to 40% too high.
 */
const TOKEN_COSTS: Partial<Record<CST.TokenType, number>> = {
  space: 80,
  newline: 90,
  anchor: 700,
  alias: 700,
  comma: 660,
  "seq-item-ind": 720,
  "explicit-key-ind": 800,
  "map-value-ind": 800,
  "flow-seq-start": 870,
  "flow-map-start": 870,
  "flow-seq-end": 370,
  "flow-map-end": 370,
  "doc-start": 1500,
  "doc-end": 1500,
};
const OTHER_TOKEN_COST = 220;
/** For the copies of the text on its way to JSON. */
export const CHARACTER_COST = 8;
/** The library joins a double-quoted scalar a character at a time. */
const JOIN_COST = 32;
/** Any scalar is cut up at its line breaks and quotes, and at what JSON must escape. */
const CUT_COST = 200;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const CUT = /[\0-\x1f'\udc80-\udcff]/gu;
/** No text costs more than this for each of its characters. */
const HIGHEST_COST = 1000;
const MOST_SHAPES = 2000;

export function fitsInMemory(text: string): boolean {
  const room = javaScriptRoom();
  return text.length * HIGHEST_COST <= room || (leastCost(text, room) <= room && lexedCost(text, room) <= room);
}

/**
 * The lexer takes seconds over a long text, but its lines have few shapes, and each is lexed only once here. Lines that
 * may be inside a scalar are left out. It stops once it has passed `limit`.
 */
function leastCost(text: string, limit: number): number {
  const costs = new Map<string, number>();
  let [total, scalarIndent] = [0, Infinity];
  for (const [line, indent, dashes, rest] of text.matchAll(/(?<=^|\n)( *)((?:- +)?)([^\s#][^\n]*)\n/g)) {
    if (indent.length >= scalarIndent) continue;
    // A scalar goes on in the lines that are deeper than its key or its dash.
    if (rest.endsWith(":") || rest === "---") scalarIndent = Infinity;
    else if (rest.includes(": ")) scalarIndent = indent.length + dashes.length + 1;
    else scalarIndent = dashes ? indent.length + 1 : 0;
    const shape = line.replace(/\w+/g, "a");
    // Each text starts with a token of its own.
    const cost = costs.get(shape) ?? lexedCost(shape, limit) - OTHER_TOKEN_COST - CHARACTER_COST;
    costs.set(shape, cost);
    total += cost;
    if (total > limit || costs.size > MOST_SHAPES) break;
  }
  return total;
}

/** It stops once it has passed `limit`. */
function lexedCost(text: string, limit: number): number {
  const { CST, Lexer } = loadYaml();
  let [total, followsMarker] = [0, false];
  for (const token of new Lexer().lex(text)) {
    // The lexer announces a plain or block scalar, whose text could pass for any other token.
    const type: CST.TokenType | null = followsMarker ? "scalar" : CST.tokenType(token);
    followsMarker = !followsMarker && token === CST.SCALAR;
    if (!followsMarker) total += costOf(token, type);
    if (total > limit) break;
  }
  return total;
}

function costOf(token: string, type: CST.TokenType | null): number {
  let cost = ((type && TOKEN_COSTS[type]) ?? OTHER_TOKEN_COST) + token.length * CHARACTER_COST;
  if (type === "double-quoted-scalar") cost += token.length * JOIN_COST;
  if (type?.endsWith("scalar")) while (CUT.test(token)) cost += CUT_COST;
  return cost;
}

export function tooLargeForMemory(place: string): Failure {
  const room = withCommas(Math.floor(javaScriptRoom() / MIB));
  return new Failure(`this YAML document is too large to be read in the ${room} MiB of memory that Node has for it`, {
    place,
    hint: ["split it into smaller documents, or ask its producer for JSON", MORE_HEAP_HINT],
  });
}
