// Makes JSON of a YAML stream, a document at a time.

import { Failure } from "../../../../base/failure";
import { javaScriptRoom } from "../../../../base/resources";
import { MIB } from "../../../../base/units";
import { lineBreaksIn, YamlText } from "../../../../json/yaml/documents";
import { CHARACTER_COST, tooLargeForMemory } from "../../../../json/yaml/memory";
import { Ascii } from "../../../../kernel/ascii";
import { decode } from "../../../../kernel/utf8";
import type { Pieces } from "../../pieces";
import { Backlog } from "../backlog";
import { type ConversionSetup, refuseWebPage } from "../conversion";
import { JsonWriter } from "./json-writer";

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
