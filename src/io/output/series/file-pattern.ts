// The pattern of --into, and the safe file names that it gives.

import { Failure, UsageError } from "../../../base/failure";
import { loadCrypto } from "../../../base/libraries";
import { shorten } from "../../../base/wording";
import { parseTemplate, type TemplatePart } from "../../../query/syntax/template";

/** In bytes, on the common file systems. */
const LONGEST_NAME = 255;
const DIGEST_LENGTH = 16;
/** No other value gives this, since em is no hexadecimal number. */
const EMPTY = "%empty";

/** The folder that holds all of a pattern's files: what stands before its first value, up to the last slash. */
export function folderOf(pattern: string): string {
  const first = parseTemplate(pattern).at(0);
  return first?.kind === "text" ? first.text.replace(/[^/]*$/, "") : "";
}

export class FilePattern {
  private readonly parts: readonly TemplatePart[];
  /** The bytes that one value may take. */
  private readonly room: number;
  /** The paths given out so far, as a file system that ignores letter case sees them. */
  private readonly taken = new Set<string>();

  /** The pattern must have each of `names` in braces, and no other. */
  constructor(
    private readonly pattern: string,
    private readonly names: readonly string[],
  ) {
    // The key . has the label "value", and may go by either.
    this.parts = parseTemplate(pattern).map((part) =>
      part.kind === "value" && part.text === "." ? { ...part, text: "value" } : part,
    );
    const used = this.parts.filter(({ kind }) => kind === "value").map(({ text }) => text);
    const example = `for example: --into 'out/${names.map((name) => `{${name}}`).join("/")}.ndjson'`;
    const [unknown, unused] = [used.find((name) => !names.includes(name)), names.find((name) => !used.includes(name))];
    if (unknown !== undefined) throw new UsageError(`--into has no value for {${unknown}}`, example);
    if (unused !== undefined) throw new UsageError(`--into needs {${unused}}, to give each file its own name`, example);

    const segments = this.fill(() => "\0")
      .slice(folderOf(pattern).length)
      .split("/");
    if (segments.includes("..") || segments.at(-1) === "") {
      throw new UsageError(`--into must name files below its folder, and ${pattern} does not`, example);
    }
    const roomIn = (pieces: string[]) => (LONGEST_NAME - Buffer.byteLength(pieces.join(""))) / (pieces.length - 1);
    this.room = Math.floor(Math.min(...segments.map((segment) => roomIn(segment.split("\0")))));
  }

  /** A path that no earlier call has given. While it is taken, one more leading character of each value is encoded. */
  pathFor(values: readonly string[]): string {
    const longest = Math.max(...values.map(({ length }) => length));
    for (let forced = 0; forced <= longest; forced++) {
      const path = this.fill((name) => this.fileName(values[this.names.indexOf(name)], forced));
      const folded = path.normalize("NFD").toUpperCase().toLowerCase();
      if (this.taken.has(folded)) continue;
      this.taken.add(folded);
      return path;
    }
    throw new Failure(`--into ${this.pattern} has no name left for ${shorten(JSON.stringify(values))}`, {
      hint: "put a / between the keys",
    });
  }

  private fill(textOf: (name: string) => string): string {
    return this.parts.map(({ kind, text }) => (kind === "text" ? text : textOf(text))).join("");
  }

  /** A name that would be too long is cut, and ends in a digest of the whole. */
  private fileName(value: string, forced: number): string {
    const characters = [...value];
    // What some system does not take in a name, or reads as something else. A leading dot would hide the file.
    const unsafe = /[%/\\:*?"<>|\p{Cc}\p{Cs}\p{Cf}\u2028\u2029]|^[. ]|[. ]$/gu;
    const rest = characters.slice(forced).join("").replace(unsafe, percentEncoded);
    const name = characters.slice(0, forced).map(percentEncoded).join("") + rest || EMPTY;
    if (Buffer.byteLength(name) <= this.room) return name;
    const head = Buffer.from(name).toString("utf8", 0, Math.max(0, this.room - DIGEST_LENGTH - 1));
    const digest = loadCrypto().createHash("sha256").update(name).digest("hex").slice(0, DIGEST_LENGTH);
    return `${head.replace(/(\ufffd+|%\w?)$/, "")}~${digest}`;
  }
}

/** UTF-8 has no bytes for half a surrogate pair, so that is written by its number. */
function percentEncoded(character: string): string {
  if (!character.isWellFormed()) return `%u${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}
