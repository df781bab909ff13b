// Makes JSON of a YAML stream, a document at a time.

import { Failure } from "../../../../base/failure";
import { MIB } from "../../../../base/units";
import { YamlText } from "../../../../json/yaml/documents";
import { Ascii } from "../../../../kernel/ascii";
import { decode } from "../../../../kernel/utf8";
import type { Pieces } from "../../pieces";
import { Backlog } from "../backlog";
import { bytesOf, type ConversionSetup, refuseWebPage } from "../conversion";
import { JsonWriter } from "./json-writer";

/** The library needs about a hundred times a document's size in memory. */
const LARGEST_DOCUMENT = 16 * MIB;

export async function* convertYaml(pieces: Pieces, setup: ConversionSetup): Pieces {
  const writer = new JsonWriter(setup);
  for await (const { text, firstLine } of documentTexts(pieces, setup.label)) {
    if (firstLine === 1) refuseWebPage(text, setup.label);
    const yaml = new YamlText(setup.label, text, firstLine);
    for (const document of yaml.documents({ intAsBigInt: true, schema: "core" })) {
      yield bytesOf(writer.write(document, yaml));
    }
  }
}

/** YAML allows `---` at the start of a line nowhere but before a document, so the text can be cut there unparsed. */
async function* documentTexts(pieces: Pieces, label: string): AsyncGenerator<{ text: string; firstLine: number }> {
  let [text, firstLine, nextLine] = ["", 1, 1];
  let followsDirective = false;
  for await (const lines of linesOf(pieces)) {
    for (const line of lines) {
      if (/^---\s/.test(line)) {
        if (!followsDirective) {
          yield { text, firstLine };
          [text, firstLine] = ["", nextLine];
        }
        followsDirective = false;
      }
      followsDirective ||= line.startsWith("%");
      text += line;
      nextLine++;
      if (text.length <= LARGEST_DOCUMENT) continue;
      throw new Failure("this YAML document is larger than the limit of 16 MiB", {
        place: `${label}:${firstLine}`,
        hint: "ask its producer for JSON, or split it into documents with ---",
      });
    }
  }
  yield { text, firstLine };
}

/** Whole lines, which end with LF as YAML reads all line breaks, and have no byte order mark. */
async function* linesOf(pieces: Pieces): AsyncGenerator<string[]> {
  const backlog = new Backlog();
  const take = (length: number) => {
    const text = decode(backlog.bytes, 0, length).replace(/\r\n?/g, "\n");
    backlog.drop(length);
    return text.split(/(?<=\n)/).map((line) => line.replace(/^\ufeff/, ""));
  };
  for await (const piece of pieces) {
    backlog.add(piece);
    // A CR at the very end may be half of a CR LF.
    const last = Math.max(piece.lastIndexOf(Ascii.LineFeed), piece.subarray(0, -1).lastIndexOf(Ascii.CarriageReturn));
    if (last !== -1) yield take(backlog.length - piece.length + last + 1);
    else if (backlog.length > 4 * LARGEST_DOCUMENT) break;
  }
  yield take(backlog.length);
}
