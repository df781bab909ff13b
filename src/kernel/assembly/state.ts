// What one scan keeps track of. Each thread has an instance of the kernel, and so its own copy.

import { Ascii } from "../ascii";
import { Fault, ScanOption, Workspace } from "../layout";

// biome-ignore lint/complexity/noStaticOnlyClass: AssemblyScript has no other way to share mutable globals between files
export class Scan {
  static workspace: i32 = 0;
  static options: i32 = ScanOption.None;
  /** The row whose slots are being filled. */
  static row: i32 = 0;
  static rowsSeen: u32 = 0;
  /** Wrong guesses are corrected in this record. */
  static isLearning: bool = false;
  static lines: i32 = 0;
  /** The last white space that was skipped inside a value. */
  static lastSpace: i32 = 0;
  static hasIrregularNames: bool = false;
  static hasEscapedNames: bool = false;
  static byteUnderSentinel: u8 = 0;
}

/** Starts a scan. A zero byte is valid nowhere in JSON, so one at `end` stops every loop without a bounds check. */
export function begin(end: i32, options: i32): void {
  Scan.options = options;
  Scan.lines = 0;
  Scan.byteUnderSentinel = load<u8>(end);
  store<u8>(end, 0);
  store<i32>(Scan.workspace, Fault.None, Workspace.Fault);
}

export function finish(end: i32, rows: i32): void {
  store<u8>(end, Scan.byteUnderSentinel);
  store<i32>(Scan.workspace, Scan.lines, Workspace.Lines);
  leaveCount(rows);
}

/** For a function that has a count to give beside its result. */
export function leaveCount(count: i32): void {
  store<i32>(Scan.workspace, count, Workspace.Count);
}

/** Notes a fault, and returns the 0 by which scanning functions say that they found one. */
export function fail(fault: Fault, at: i32): i32 {
  store<i32>(Scan.workspace, fault, Workspace.Fault);
  store<i32>(Scan.workspace, at, Workspace.FaultAt);
  return 0;
}

export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

/** Whether `byte` at `at` ends a line. Of CR LF, the CR does. */
export function endsLine(byte: i32, at: i32): bool {
  return byte === Ascii.CarriageReturn || (byte === Ascii.LineFeed && byteAt(at - 1) !== Ascii.CarriageReturn);
}

export function lastCount(): i32 {
  return load<i32>(Scan.workspace, Workspace.Count);
}
