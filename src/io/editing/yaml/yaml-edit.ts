// An edit of YAML. The chain has run on the JSON that the reader makes of the file, so the journal patches that JSON, and
// the YAML is then revised to hold the same.

import { Failure } from "../../../base/failure";
import type { Value } from "../../../json/value";
import { decode } from "../../../kernel/utf8";
import { areIdentical } from "../../../query/keys/identity";
import { bytesOf } from "../../input/converting/conversion";
import { convertYaml } from "../../input/converting/yaml";
import type { Pieces } from "../../input/streams/pieces";
import type { Journal } from "../journal";
import type { PatchRange } from "../patches";
import { applyPatches, beginPatch, PatchReader, PatchWriter } from "../patches";
import type { JsonDialect } from "../replay";
import { Replay } from "../replay";
import { Tape, Text } from "../storage";
import { MarkedJson, withMarks } from "./marks";
import { type Piece, replacementsFor, textOfPieces } from "./pieces";
import { YamlReviser } from "./reviser";
import { YamlSource } from "./source";

const BYTE_ORDER_MARK = "\ufeff";

export async function patchYaml(
  original: Text,
  file: string,
  journal: Journal,
  dialect: JsonDialect,
  tape: Tape,
): Promise<PatchRange> {
  const raw = Buffer.from(original.slice(0, original.size), "latin1");
  const whole = decode(raw, 0, raw.length);
  const mark = whole.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const text = whole.slice(mark.length);
  const oldJson = withMarks(await jsonOfYaml(text, file));
  const newJson = patchedJson(oldJson, journal, { ...dialect, hasComments: true });
  const start = tape.size;
  if (newJson.equals(oldJson)) return { start, end: start };

  const [before, after] = [oldJson, newJson].map((json) => new MarkedJson(json));
  const source = new YamlSource(file, text);
  const pieces = withClosedEnd(new YamlReviser(source, before, after).reviseAll(), source);
  await verify(textOfPieces(text, pieces), after.documents, file);

  let [offset, done] = [bytesOf(mark).length, 0];
  const offsetOf = (position: number) => {
    offset += bytesOf(text.slice(done, position)).length;
    done = position;
    return offset;
  };
  for (const [from, to, replacement] of replacementsFor(text, pieces)) {
    const data = bytesOf(replacement);
    beginPatch(tape, offsetOf(from), offsetOf(to), data.length).bytes(data);
  }
  return { start, end: tape.size };
}

/** Adds a final line break where the edit has made one necessary. */
function withClosedEnd(pieces: Piece[], { file, text, newline }: YamlSource): Piece[] {
  const last = pieces.findLast((piece) => textOfPieces(text, [piece]) !== "");
  const keepsOldEnd = typeof last === "object" && last[1] === text.length;
  const revised = textOfPieces(text, pieces);
  const isOpen = !keepsOldEnd && !/[\r\n]$/.test(revised) && new YamlSource(file, revised).endsInOpenBlock;
  return isOpen ? [...pieces, newline] : pieces;
}

/** What the reader had to say, it said when the chain ran. */
async function jsonOfYaml(text: string, label: string): Promise<Buffer> {
  const ignore = () => {};
  const reporter = { note: ignore, advise: ignore, warn: ignore, error: ignore };
  const parts: Buffer[] = [];
  for await (const part of convertYaml(onePiece(bytesOf(text)), {
    isWhole: false,
    isEdited: true,
    label,
    reporter,
    remark: ignore,
  }))
    parts.push(part);
  return Buffer.concat(parts);
}

async function* onePiece(data: Buffer): Pieces {
  yield data;
}

function patchedJson(json: Buffer, journal: Journal, dialect: JsonDialect): Buffer {
  const text = new Text({ size: json.length, read: (target, position) => void json.copy(target, 0, position) });
  const tape = new Tape();
  try {
    const writer = new PatchWriter(text, tape);
    new Replay(journal, text, dialect, writer).run();
    const range = writer.finish();
    return Buffer.concat(
      Array.from(applyPatches(text, new PatchReader(new Text(tape), range)), (block) => Buffer.from(block)),
    );
  } finally {
    tape.clear();
  }
}

async function verify(text: string, wanted: readonly Value[], file: string): Promise<void> {
  const found = await jsonOfYaml(text, file).then(
    (json) => new MarkedJson(json).documents,
    (error) => {
      if (!(error instanceof Failure)) throw error;
    },
  );
  if (found?.length === wanted.length && found.every((value, index) => areIdentical(value, wanted[index]))) return;
  throw new Failure("the edited YAML would not read as the values that the command gave", {
    place: file,
    hint: "a tag, a merge key or an unusual layout may be in the way; write the result elsewhere with --out",
  });
}
