import { COLOUR_CODES, withoutColourCodes } from "../base/colour-codes";
import { CUT_OFF_HINT } from "../base/failure";
import { Fault } from "../kernel/layout";
import type { Grammar } from "./contract";

/** The surroundings of a fault. */
export interface Scene {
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
    : `this line is plain text, not JSON${YAML_LINE.test(wholeLine) ? "; if the input is YAML, read it with --from yaml" : ""}`;
}

/** A guess at what went wrong, with its fix. */
export function likelyCause(scene: Scene): string | undefined {
  if (scene.isCutOff) return `the input is cut off; ${CUT_OFF_HINT}`;
  return ofLimits(scene) ?? ofLogFiles(scene) ?? ofOtherFormats(scene) ?? ofDialects(scene) ?? ofLines(scene);
}
