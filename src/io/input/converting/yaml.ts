// Makes JSON of a YAML stream, a document at a time.

import type { Document, Node, Scalar, YAMLWarning } from "yaml";
import { Failure, type Message } from "../../../base/failure";
import { loadYaml } from "../../../base/libraries";
import { javaScriptRoom } from "../../../base/resources";
import { KIB, MIB } from "../../../base/units";
import { shorten } from "../../../base/wording";
import { lineBreaksIn, MOST_WARNINGS, NO_BREAK_SPACE, YamlText } from "../../../json/yaml/documents";
import { CHARACTER_COST, tooLargeForMemory } from "../../../json/yaml/memory";
import { Ascii } from "../../../kernel/ascii";
import { Limit } from "../../../kernel/layout";
import { decode } from "../../../kernel/utf8";
import type { Pieces } from "../streams/pieces";
import { bytesOf, type ConversionSetup, quoted, refuseWebPage } from "./conversion";

const LARGEST_DOCUMENT = 16 * MIB;

export async function* convertYaml(pieces: Pieces, setup: ConversionSetup): Pieces {
  const writer = new JsonWriter(setup);
  for await (const { text, firstLine } of documentTexts(pieces, setup.label)) {
    if (firstLine === 1) refuseWebPage(text, setup.label);
    try {
      writer.write(new YamlText(setup.label, text, firstLine));
    } finally {
      // The documents before a fault still count.
      yield* writer.take();
    }
  }
}

/** YAML allows `---` at the start of a line nowhere but before a document, so the text can be cut there unparsed. */
async function* documentTexts(pieces: Pieces, label: string): AsyncGenerator<{ text: string; firstLine: number }> {
  const longest = Math.min(LARGEST_DOCUMENT, javaScriptRoom() / CHARACTER_COST);
  let [text, firstLine] = ["", 1];
  let followsDirective = false;
  const append = (more: string) => {
    text += more;
    if (text.length > longest) throw tooLong(text, `${label}:${firstLine}`);
  };
  for await (const lines of linesOf(pieces, longest)) {
    let taken = 0;
    for (const { 0: marker, index } of lines.matchAll(/(?<=^|\n)(%|---(?=\s))/g)) {
      if (marker === "---" && !followsDirective) {
        append(lines.slice(taken, index));
        yield { text, firstLine };
        [text, firstLine, taken] = ["", firstLine + lineBreaksIn(text), index];
      }
      followsDirective = marker === "%";
    }
    append(lines.slice(taken));
  }
  yield { text, firstLine };
}

function tooLong(text: string, place: string): Failure {
  if (text.length <= LARGEST_DOCUMENT) return tooLargeForMemory(place);
  return new Failure("this YAML document is larger than the limit of 16 MiB", {
    place,
    hint: "ask its producer for JSON, or split it into documents with ---",
  });
}

/**
 * Whole lines, which end with LF as YAML reads all line breaks, and have no byte order mark. It stops in a line that
 * is sure to have more than `longest` characters.
 */
async function* linesOf(pieces: Pieces, longest: number): AsyncGenerator<string> {
  const backlog = new Backlog();
  const take = (length: number) => {
    const text = decode(backlog.bytes, 0, length).replace(/\r\n?/g, "\n");
    backlog.drop(length);
    return text.replace(/(?<=^|\n)\ufeff/g, "");
  };
  for await (const piece of pieces) {
    backlog.add(piece);
    // A CR at the very end may be half of a CR LF.
    const last = Math.max(piece.lastIndexOf(Ascii.LineFeed), piece.subarray(0, -1).lastIndexOf(Ascii.CarriageReturn));
    if (last !== -1) yield take(backlog.length - piece.length + last + 1);
    else if (backlog.length > 4 * longest) break;
  }
  yield take(backlog.length);
}

/** In an edit, this stands before each document, member and item, to make room for a mark. */
export const ROOM_FOR_MARK = "\t".repeat(14);

const DECIMAL = /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/;
const LONGEST_PART = 16 * KIB;
/** What an alias repeats is not copied, except for the list of the members that a merge key adds. */
const REPEAT_COST = 4;

/** Writes the documents of one YAML stream as JSON, with each value on the line where it stands there. */
class JsonWriter {
  private readonly library = loadYaml();
  private readonly told = new Set<string>();
  private readonly warnings = new Set<string>();
  private readonly finished: Buffer[] = [];
  /** The JSON of the document that is being written, and its rest. */
  private readonly parts: Buffer[] = [];
  private json = "";
  private line = 1;

  constructor(private readonly setup: ConversionSetup) {}

  write(yaml: YamlText): void {
    const advise = (message: Message) => this.tellOnce("advise", "second merge key", message);
    for (const document of yaml.documents({ intAsBigInt: true, schema: "core", repeatCost: REPEAT_COST, advise })) {
      for (const warning of document.warnings) this.warn(warning, yaml);
      this.document(document, yaml);
    }
  }

  /** The JSON of the whole documents that have been written since the last call. */
  take(): Buffer[] {
    return this.finished.splice(0);
  }

  /** The text names the tag, so each is told once, however many files use it. */
  private warn({ code, message: text, pos }: YAMLWarning, yaml: YamlText): void {
    if (this.warnings.size === MOST_WARNINGS || this.setup.reporter.warnings?.some((told) => told.text === text))
      return;
    if (code === "TAG_RESOLVE_FAILED" && this.setup.isEdited) return;
    const hint = code === "TAG_RESOLVE_FAILED" ? "JSON has no tags, so a value is read without its tag" : undefined;
    if (!this.warnings.has(text)) this.setup.remark("warn", { place: yaml.placeAt(pos[0]), text, hint });
    this.warnings.add(text);
  }

  private document({ contents }: Document, yaml: YamlText): void {
    const isEmpty = !contents || (this.library.isScalar(contents) && contents.value === null && !contents.source);
    if (isEmpty) return;
    this.value(contents, yaml, 0);
    // The next document starts on a later line, and only a line that has ended gives its records.
    this.line++;
    this.json += "\n";
    this.flush();
    this.finished.push(Buffer.concat(this.parts.splice(0)));
  }

  /** A string that is joined from many parts takes tens of bytes for each, so it moves out of V8's heap as it grows. */
  private flush(): void {
    this.parts.push(bytesOf(this.json));
    this.json = "";
  }

  private value(node: unknown, yaml: YamlText, depth: number, followsKey = false): void {
    const { isMap, isNode, isScalar, isSeq } = this.library;
    if (!isNode(node)) {
      this.json += "null";
      return;
    }
    if (depth > Limit.Depth) throw refusal("nesting is deeper than the limit of 1,024 levels", node, yaml);
    // A block below its key starts where the key stands, as it would in indented JSON.
    if (isScalar(node) || !followsKey) this.moveTo(node, yaml);
    if (!followsKey) this.leaveRoom();
    if (isScalar(node)) this.json += this.scalar(node, yaml);
    else if (isSeq(node)) this.children("[]", node.items, (item) => this.value(item, yaml, depth + 1));
    else if (isMap(node)) {
      this.children("{}", node.items, ({ key, value }) => {
        this.name(key, yaml);
        this.value(value, yaml, depth + 1, true);
      });
    }
  }

  private children<Child>([open, close]: string, children: readonly Child[], write: (child: Child) => void): void {
    this.json += open;
    for (const [index, child] of children.entries()) {
      if (index > 0) this.json += ",";
      write(child);
      if (this.json.length > LONGEST_PART) this.flush();
    }
    this.json += close;
  }

  /** A key is the text that was written, so `1.10` and `on` stay as they are. */
  private name(key: unknown, yaml: YamlText): void {
    const { isCollection, isScalar } = this.library;
    if (isCollection(key)) {
      const hint = "if this is a template, render it first; text that starts with {{ needs quotes";
      throw refusal("this key is a mapping or a list, and JSON has no such keys", key, yaml, hint);
    }
    if (isScalar(key)) this.moveTo(key, yaml);
    if (isScalar(key) && key.type === "PLAIN" && key.source?.startsWith("\u00a0")) {
      this.tellOnce("warn", "no-break space", { place: yaml.placeAt(key.range?.[0] ?? 0), ...NO_BREAK_SPACE });
    }
    this.leaveRoom();
    this.json += `${quoted((isScalar(key) && key.source) || "")}:`;
  }

  private scalar(node: Scalar, yaml: YamlText): string {
    const { value, source = "" } = node;
    if (typeof value === "string") return quoted(value);
    const parts = typeof value === "number" || typeof value === "bigint" ? DECIMAL.exec(source) : null;
    // JavaScript spells the rest as JSON does: null, booleans, hexadecimal and octal integers, NaN and Infinity.
    if (!parts) return String(value);
    const [, sign = "", whole, fraction, exponent = ""] = parts;
    const number = sign + (whole || "0") + (fraction ? `.${fraction}` : "") + exponent;
    if (/^[-+]?0\d/.test(source)) {
      this.tellOnce("advise", "leading zero", {
        place: yaml.placeAt(node.range?.[0] ?? 0),
        text: `${shorten(source)} is read as the number ${shorten(number)}, as YAML 1.2 says`,
        hint: "put it in quotes to keep its zeros, or start it with 0o if it is octal",
      });
    }
    return number;
  }

  private leaveRoom(): void {
    if (this.setup.isEdited) this.json += ROOM_FOR_MARK;
  }

  /** What an alias repeats stands on earlier lines, and so stays on the alias's line. */
  private moveTo({ range }: Node, yaml: YamlText): void {
    const line = yaml.lineAt(range?.[0] ?? 0);
    if (line <= this.line) return;
    this.json += "\n".repeat(line - this.line);
    this.line = line;
  }

  private tellOnce(severity: "advise" | "warn", kind: string, message: Message): void {
    if (!this.told.has(kind)) this.setup.remark(severity, message);
    this.told.add(kind);
  }
}

function refusal(text: string, { range }: Node, yaml: YamlText, hint?: string): Failure {
  return new Failure(text, { place: yaml.placeAt(range?.[0] ?? 0), hint });
}

/** The bytes of a stream that have arrived and are not yet used. */
class Backlog {
  private store = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  /** They last until the next `add`. */
  get bytes(): Buffer {
    return this.store.subarray(this.start, this.end);
  }

  get length(): number {
    return this.end - this.start;
  }

  add(piece: Buffer): void {
    if (this.end + piece.length > this.store.length) {
      const { bytes, length } = this;
      const needed = 2 * (length + piece.length);
      if (needed > this.store.length) this.store = Buffer.allocUnsafe(needed);
      [this.start, this.end] = [0, bytes.copy(this.store)];
    }
    this.end += piece.copy(this.store, this.end);
  }

  drop(length: number): void {
    this.start += length;
  }
}
