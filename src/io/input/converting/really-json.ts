// A file whose name says CSV or YAML may hold JSON, and is then read as JSON.

import { MIB } from "../../../base/units";
import { Ascii, isOpener } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel, WORKSPACE, wordAt } from "../../../kernel/heap";
import { Limit, Row, ScanOption, Workspace } from "../../../kernel/layout";
import { readHead, statsOf } from "../sources/local";
import { type Pieces, peek } from "../streams/pieces";
import { withoutByteOrderMark } from "./conversion";

/** A text that is valid JSON for this long is taken to be JSON. */
const LONGEST_LOOK = MIB;
/** A word that is cut off is faulted at its start. */
const LONGEST_WORD = "-Infinity".length;

/** For a stream, which may have been compressed. Returns all the pieces again too. */
export async function lookForJson(text: Pieces): Promise<{ isJson: boolean; all: Pieces }> {
  const isEnough = (head: Buffer) => {
    const first = head.length < 3 ? 0 : firstByteOf(head);
    return head.length >= LONGEST_LOOK || (first !== 0 && !isOpener(first));
  };
  const { head, all } = await peek(text, isEnough);
  return { isJson: isJson(head.subarray(0, LONGEST_LOOK)), all };
}

/** For a plain file, so that it can be divided, bisected, followed and replaced as any file of JSON can. */
export function isJsonFile(name: string): boolean {
  const stats = statsOf(name);
  if (!stats?.isFile()) return false;
  try {
    return isJson(readHead(name, Math.min(stats.size, LONGEST_LOOK)));
  } catch {
    // Reading reports it, in its turn.
    return false;
  }
}

/** The first byte that is no white space, or 0. */
function firstByteOf(head: Buffer): number {
  return withoutByteOrderMark(head).find((byte) => byte > Ascii.Space) ?? 0;
}

function isJson(head: Buffer): boolean {
  if (!isOpener(firstByteOf(head))) return false;
  const [text, row] = [new Builder().import(withoutByteOrderMark(head)), new Builder()];
  let at = text.start;
  while (at !== 0 && at < text.end) {
    at =
      bytes[at] <= Ascii.Space
        ? at + 1
        : kernel.scanOne(at, text.end, ScanOption.None, 0, row.start, Row.Slots, Limit.Depth);
  }
  const isOnlyCutOff = head.length === LONGEST_LOOK && wordAt(WORKSPACE + Workspace.FaultAt) >= text.end - LONGEST_WORD;
  for (const builder of [text, row]) builder.release();
  return at !== 0 || isOnlyCutOff;
}
