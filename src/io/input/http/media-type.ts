import { MIB } from "../../../base/units";
import { parseJson } from "../../../json/literal";
import { MISSING } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { type Pieces, peek } from "../streams/pieces";

const LINE_TYPES = ["application/x-ndjson", "application/ndjson", "application/jsonl", "application/x-jsonlines"];
const LONGEST_LOOK = MIB;

/**
 * Whether a body that its server calls NDJSON is that. Some servers say so of one array or one pretty-printed document,
 * which must still give its elements. Returns all the pieces again too.
 */
export async function confirmLines(
  mediaType: string | undefined,
  pieces: Pieces,
): Promise<{ isLines: boolean; all: Pieces }> {
  if (!LINE_TYPES.includes(mediaType ?? "")) return { isLines: false, all: pieces };
  const textOf = (head: Buffer) => head.toString("utf8").trimStart();
  const { head, all } = await peek(
    pieces,
    (seen) => seen.length > LONGEST_LOOK || /^([^[].*[\r\n]|.*[\r\n]\s*\S)/.test(textOf(seen)),
  );
  const [, firstLine, rest] = /^([^\r\n]*)(.*)$/s.exec(textOf(head)) ?? [];
  if (rest.trim() === "" && firstLine.startsWith("[")) return { isLines: false, all };
  const scratch = new Builder();
  const isLines = rest === "" || parseJson(firstLine, scratch) !== MISSING;
  scratch.release();
  return { isLines, all };
}
