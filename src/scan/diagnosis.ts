// Turns a fault into a message: its place, an excerpt, and the likely cause.

import { CUT_OFF_HINT, type Message } from "../base/failure";
import { COLOUR_CODES, withoutColourCodes } from "../base/terminal";
import { describePlace, type Origin } from "../json/record";
import { kindName, kindOf } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { bytes, kernel } from "../kernel/heap";
import { Fault } from "../kernel/layout";
import { decode, isContinuation } from "../kernel/utf8";
import { FAULT_CONTEXT, type Grammar, messageOfBadRow, type SyntaxFault } from "./contract";
import type { InputWindow } from "./window";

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

export function placeIn(window: InputWindow, origin: Origin, at: number, line: number): string {
  if (origin.placesAreOffsets) return describePlace(origin, window.offsetOf(at));
  if (origin.isConverted) return describePlace(origin, line);
  return `${describePlace(origin, line)}:${window.columnOf(at)}`;
}

/** Input that is cut off is faulted where its text ends, not on the blank lines after that. */
export function visiblePlace(window: InputWindow, fault: SyntaxFault): SyntaxFault {
  if (fault.at < window.end) return fault;
  let at = window.end;
  while (at > Math.max(window.start + 1, window.end - FAULT_CONTEXT) && bytes[at - 1] <= Ascii.Space) at--;
  return { kind: fault.kind, at, line: fault.line - kernel.countLines(at, window.end) };
}

export function diagnose(window: InputWindow, origin: Origin, grammar: Grammar, found: SyntaxFault): Message {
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
export function diagnoseUnfinished(window: InputWindow, origin: Origin, later: Message): Message {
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

/** The surroundings of a fault. */
interface Scene {
  readonly kind: Fault;
  readonly grammar: Grammar;
  readonly isCutOff: boolean;
  readonly line: number;
  /** The text just before the fault, which may span lines. */
  readonly before: string;
  /** The text from the fault, on its line. */
  readonly after: string;
  /** The fault's line, unless it is a long one. */
  readonly wholeLine: string | undefined;
}

const YAML_LINE = /^(---\s*$|\s*(- |[\w./-]+:( |$)))/;
const ACCESS_LINE = /^\S+ \S+ [^[]{1,200} \[\d\d\/\w{3}\/\d{4}:[\d:]{8} [-+]\d{4}\] "/;
/** It begins with a pair, or has two in a row before any brace. */
const LOGFMT_LINE = /^\s*[\w.@-]+=(?!\{)|^[^{]{0,200} [\w.-]+=\S* [\w.-]+=/;
const USE_JSONC = "read the file with --from jsonc";

function ofLimits({ kind, grammar }: Scene): string | undefined {
  if (kind === Fault.TooDeep) return "check the input for brackets that are never closed";
  if (kind === Fault.NonFinite) return "without --strict, NaN and Infinity are read as numbers";
  if (kind === Fault.NotACollection) return "give --at the path of the array or object that holds the records";
  if (kind !== Fault.TooLarge) return undefined;
  return grammar === "lines"
    ? "if the file is one array, read it with --from json"
    : "if it wraps an array of records, stream them with --at PATH";
}

function ofLogFiles({ kind, before, after, wholeLine = before + after }: Scene): string | undefined {
  if (after.search(COLOUR_CODES) === 0) {
    if (kind === Fault.ControlInString)
      return "there are colour codes inside this string; have its writer turn colour off";
    const isJson = /\{.*$/.test(before) || /^\s*[{["].*[}\]"]\s*$/.test(withoutColourCodes(wholeLine));
    if (isJson)
      return "there are colour codes on this line; --lenient reads it if they are around or between its tokens";
  }
  if (/^\0{8}/.test(after) || /^\0+\{"/.test(after)) {
    const fix = "--lenient reads the record after it, and a writer that appends (>>) leaves none";
    return `this is NUL padding, as from rotation that truncates a file while it is open; ${fix}`;
  }
  if (kind === Fault.BadEscape && /^x[\dA-F]{2}/.test(after)) {
    return `JSON has no \\${after.slice(0, 3)}; nginx writes it unless its log_format has escape=json`;
  }
  return undefined;
}

function ofOtherFormats({ wholeLine = "", after }: Scene): string | undefined {
  if (/^\s*(```|~~~)/.test(wholeLine)) return "this is a Markdown code fence; remove the fence lines, or use --lenient";
  if (/^<\?xml/.test(after)) return "this is XML, not JSON";
  if (/^<[!/a-z]/i.test(after)) return "this looks like HTML, perhaps an error page in place of the data";
  if (after.includes("\0")) return "this is binary data, or text in an encoding that --encoding must name";
  if (ACCESS_LINE.test(wholeLine)) return "this looks like an access log; read it with --from access";
  if (LOGFMT_LINE.test(wholeLine)) return "this looks like logfmt; read it with --from logfmt";
  if (/^[^{[]*$/.test(wholeLine) && /^[^,;\t]*[,;\t][^ ]/.test(wholeLine.trim())) {
    return "this looks like CSV; read it with --from csv";
  }
  return undefined;
}

function ofDialects({ kind, before, after, line }: Scene): string | undefined {
  if (kind === Fault.ControlInString) {
    return after === ""
      ? "the line ends inside a string: it is cut off, or a line break was not written as \\n"
      : "a control character in a string must be escaped, such as a tab as \\t";
  }
  if (kind === Fault.BadEscape) return "a backslash that stands for itself, as in a Windows path, must be doubled";
  if (/^\/[/*]/.test(after)) return `JSON has no comments; ${USE_JSONC}`;
  const spaceAfterComma = /,(\s*)$/.exec(before)?.[1];
  if (spaceAfterComma !== undefined && /^[\]}]/.test(after)) {
    return `there is a trailing comma on line ${line - (spaceAfterComma.match(/\r\n?|\n/g)?.length ?? 0)}; ${USE_JSONC}`;
  }
  if (after.startsWith("'")) return "JSON needs double quotes, not single quotes; in Python, write it with json.dumps";
  if (/^[“”‘’]/.test(after)) return 'these are typographic quotes; JSON needs the plain "';
  if (/^(True|False|None)\b/.test(after)) return "JSON spells these true, false and null; in Python, use json.dumps";
  if (kind === Fault.ExpectedName && /^[\w$]+\s*:/.test(after)) return "JSON needs double quotes around every name";
  return undefined;
}

function ofLines({ kind, grammar, before, after, wholeLine = "" }: Scene): string | undefined {
  const isValueNext = /^[[{"]/.test(after);
  if (grammar === "document" && kind === Fault.TextAfterValue && isValueNext) {
    return "--whole and --from json read exactly one document, and a second one starts here";
  }
  if (grammar === "lines" && (after === "" || (kind === Fault.TextAfterValue && isValueNext))) {
    const fix = "if the file is one document, read it with --from json";
    return `in NDJSON each line is one whole record, so this one is cut off or run together; ${fix}`;
  }
  if (/^\s*[^\s{][^{]*\{\s*".*\}\s*$/s.test(wholeLine) && !/^\s*["[]\s*["{]?.*[:,[]\s*\{/.test(wholeLine)) {
    return "there is a prefix before the JSON on this line; --lenient reads such lines";
  }
  if (kind === Fault.ExpectedCommaOrBrace || kind === Fault.ExpectedCommaOrBracket) {
    if (isValueNext && /[\r\n]\s*$/.test(before)) return "the line before is cut off, or lacks a comma at its end";
  }
  if (after.startsWith(",") && /\}\s*$/.test(before) && kind !== Fault.ExpectedName) {
    return "records that are separated by commas need [ and ] around them";
  }
  return /^\s*(\{|\[\s*([{["]|-?[\d.]+[ ,])|")/.test(wholeLine) || wholeLine === ""
    ? undefined
    : `this line is plain text, not JSON${YAML_LINE.test(wholeLine) ? "; if the input is YAML, read it with --from yaml" : "; --from lines reads each line as a string"}`;
}

/** A guess at what went wrong, with its fix. */
function likelyCause(scene: Scene): string | undefined {
  if (scene.isCutOff) return `the input is cut off; ${CUT_OFF_HINT}`;
  return ofLimits(scene) ?? ofLogFiles(scene) ?? ofOtherFormats(scene) ?? ofDialects(scene) ?? ofLines(scene);
}
