// Turns a fault into a message: its place, an excerpt, and the likely cause.

import type { Message } from "../base/failure";
import { describePlace, type Origin } from "../json/record";
import { kindName, kindOf } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { bytes, kernel } from "../kernel/heap";
import { Fault } from "../kernel/layout";
import { decode, isContinuation } from "../kernel/utf8";
import { messageOfBadRow } from "./bad-row";
import type { Grammar, SyntaxFault } from "./contract";
import { FAULT_CONTEXT } from "./holdback";
import { likelyCause } from "./likely-cause";
import type { Window } from "./window";

const EXCERPT_BYTES = 48;

const EXPECTATIONS = new Map([
  [Fault.ExpectedValue, "a value"],
  [Fault.ExpectedName, "a name in double quotes"],
  [Fault.ExpectedColon, '":"'],
  [Fault.ExpectedCommaOrBrace, '"," or "}"'],
  [Fault.ExpectedCommaOrBracket, '"," or "]"'],
  [Fault.ExpectedDigit, "a digit"],
  [Fault.ControlInString, "the rest of the string"],
  [Fault.BadEscape, "an escape such as \\n or \\u00e9"],
  [Fault.TextAfterValue, "the end of the value"],
]);

export function placeIn(window: Window, origin: Origin, at: number, line: number): string {
  if (origin.placesAreOffsets) return describePlace(origin, window.offsetOf(at));
  if (origin.isConverted) return describePlace(origin, line);
  return `${describePlace(origin, line)}:${window.columnOf(at)}`;
}

/** Input that is cut off is faulted where its text ends, not on the blank lines after that. */
export function visiblePlace(window: Window, fault: SyntaxFault): SyntaxFault {
  if (fault.at < window.end) return fault;
  let at = window.end;
  while (at > Math.max(window.start + 1, window.end - FAULT_CONTEXT) && bytes[at - 1] <= Ascii.Space) at--;
  return { kind: fault.kind, at, line: fault.line - kernel.countLines(at, window.end) };
}

export function diagnose(window: Window, origin: Origin, grammar: Grammar, found: SyntaxFault): Message {
  const { kind, at, line } = visiblePlace(window, found);
  const earliest = Math.max(window.start, at - FAULT_CONTEXT);
  const lineStart = kernel.findLineStart(earliest, at) || earliest;
  const lineEnd = kernel.findLineEnd(at, Math.min(window.end, at + FAULT_CONTEXT));
  const isCutOff = found.at >= window.end;
  const after = textOf(at, lineEnd);
  const shortLine = window.shortLineStart(at);
  const wholeLine = shortLine === 0 ? undefined : decode(bytes, shortLine, kernel.findLineEnd(at, window.end));
  const place = placeIn(window, origin, at, line);
  const badRow = origin.isConverted && wholeLine && messageOfBadRow(wholeLine, line);
  if (badRow) return { place, ...badRow };

  const hint = likelyCause({
    kind,
    grammar,
    isCutOff,
    line,
    before: textOf(earliest, at),
    after,
    wholeLine,
  });
  const excerpt = {
    line: origin.placesAreOffsets ? undefined : line,
    before: (at - lineStart > EXCERPT_BYTES ? "…" : "") + textOf(Math.max(lineStart, at - EXCERPT_BYTES), at),
    after: textOf(at, Math.min(lineEnd, at + EXCERPT_BYTES)) + (lineEnd - at > EXCERPT_BYTES ? "…" : ""),
  };
  return { place, text: complaint(kind, at, after, isCutOff), excerpt: origin.isConverted ? undefined : excerpt, hint };
}

/** For the value at the window's position, which leaves its line open and goes wrong on a later one. */
export function diagnoseUnfinished(window: Window, origin: Origin, later: Message): Message {
  const at = kernel.findLineEnd(window.at, window.end);
  const place = placeIn(window, origin, at, window.line);
  if (place === later.place) return later;
  const before = (at - window.at > EXCERPT_BYTES ? "…" : "") + textOf(Math.max(window.at, at - EXCERPT_BYTES), at);
  return {
    place,
    text: `the value on this line does not end here, and is invalid at ${later.place}: ${later.text}`,
    excerpt: { line: origin.placesAreOffsets ? undefined : window.line, before, after: "" },
    hint: "this line is probably cut off",
  };
}

function complaint(kind: Fault, at: number, after: string, isCutOff: boolean): string {
  const token = /^(-?[\p{L}\d_]{1,20}|.)/su.exec(after)?.[0];
  if (kind === Fault.TooDeep) return "nesting is deeper than the limit of 1,024 levels";
  if (kind === Fault.TooLarge) return "a record is larger than the limit of 256 MiB";
  if (kind === Fault.NonFinite) return `--strict refuses ${token}, which is not JSON`;
  if (kind === Fault.NotACollection) return `--at needs an array or an object, found a ${kindName(kindOf(at))}`;
  if (isCutOff)
    return kind === Fault.ControlInString ? "unexpected end of input in a string" : "unexpected end of input";
  const quoted = token === '"' ? `'"'` : `"${token}"`;
  return `expected ${EXPECTATIONS.get(kind)}, found ${token === undefined ? "the end of the line" : quoted}`;
}

/** The whole characters of a range. */
function textOf(start: number, end: number): string {
  let first = start;
  while (first < Math.min(end, start + 3) && isContinuation(bytes[first])) first++;
  return decode(bytes, first, end).replace(/[\udcc2-\udcf4][\udc80-\udcbf]{0,2}$/u, "");
}
