// Scans a block ahead of its turn, from a guessed record boundary. Any thread can: it needs no heap of its own.

import { Ascii } from "../kernel/ascii";
import type { Kernel } from "../kernel/instance";
import { Fault, Workspace } from "../kernel/layout";
import { isWellFormed } from "../kernel/utf8";
import { exposedEnd } from "./holdback";

export enum RunKind {
  None,
  Lines,
  Elements,
}

/** The rows of a guess. The framer takes them only if it arrives exactly at `start`, expecting this kind of run. */
export interface Prescan {
  readonly kind: RunKind;
  readonly start: number;
  readonly end: number;
  readonly table: number;
  readonly rows: number;
  readonly lines: number;
}

export interface ScanSettings {
  readonly options: number;
  readonly names: number;
  readonly rowSize: number;
}

/** One thread's access to the heap. */
export interface Scanning {
  readonly kernel: Kernel;
  readonly workspace: number;
  readonly bytes: Buffer;
}

export interface Block {
  readonly start: number;
  readonly end: number;
  readonly table: number;
  readonly maxRows: number;
}

/** A run that stops this close to the block's end was stopped by the end, perhaps in the middle of a word. */
export const LONGEST_WORD = "-Infinity".length;

export function prescan(thread: Scanning, settings: ScanSettings, kind: RunKind, block: Block): Prescan | undefined {
  const { kernel, workspace, bytes } = thread;
  const { options, names, rowSize } = settings;
  const { table, maxRows } = block;
  const limit = exposedEnd(kernel, block.start, block.end);
  const scanRun = kind === RunKind.Lines ? kernel.scanLines : kernel.scanElements;

  for (let from = block.start; kind !== RunKind.None && from < limit; ) {
    const start = guessBoundary(thread, kind, from, limit);
    if (start >= limit) break;
    const end = scanRun(start, limit, limit, options, names, table, rowSize, maxRows);
    const rows = bytes.readInt32LE(workspace + Workspace.Rows);
    const isFaulty = bytes.readInt32LE(workspace + Workspace.Fault) !== Fault.None;
    const stoppedAt = isFaulty ? bytes.readInt32LE(workspace + Workspace.FaultAt) : end;
    // A comma inside a record is a wrong guess, and shows itself by a run that soon stops.
    const isPlausible = kind === RunKind.Lines || rows === maxRows || stoppedAt + LONGEST_WORD >= limit;
    if (isPlausible) {
      const lines = bytes.readInt32LE(workspace + Workspace.Lines);
      return rows > 0 && isWellFormed(bytes, start, end) ? { kind, start, end, table, rows, lines } : undefined;
    }
    from = stoppedAt;
  }
  return undefined;
}

function guessBoundary({ kernel, bytes }: Scanning, kind: RunKind, from: number, limit: number): number {
  let at = from;
  if (kind === RunKind.Lines) at = kernel.findLineEnd(from, limit);
  else while (at < limit && bytes[at] !== Ascii.Comma) at++;
  at++;
  while (at < limit && bytes[at] <= Ascii.Space) at++;
  return at;
}
