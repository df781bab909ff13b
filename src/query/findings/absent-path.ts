import { shellWord } from "../../base/wording";
import { Tally, uncounted } from "../../merging/tally";
import type { Path } from "../paths/path";
import type { PathSyntax } from "../syntax/tree";
import type { Outline } from "./outline";
import { repairPath } from "./repair";
import type { Watch } from "./watch";

const RECORDS_IN_OUTLINE = 1000;

const META_HINTS = new Map([
  ["key", "%key is a member's name, under --at over an object"],
  ["prefix", "%prefix is the text before the JSON on a line, under --lenient"],
]);

/** Notices a path that no record has. The watches of a scope share an outline, from which they guess what was meant. */
export function watchForPath(path: Path, outline: Outline, ignoreCase: boolean): Watch {
  const { meta } = path.syntax;
  const clues = new Tally(meta ? 1 : RECORDS_IN_OUTLINE);
  return {
    clues,
    isSettledBy(record) {
      if (path.isSingle ? path.isIn(record) : uncounted(() => path.isIn(record))) return true;
      if (clues.add() && clues.count > outline.records) outline.addRecord(record.start);
      return false;
    },
    finding() {
      if (clues.count === 0) return undefined;
      const text = `no record has ${path.text}`;
      if (meta) return { text, hint: META_HINTS.get(meta) };
      const repair = repairPath(path.syntax, [outline.root], ignoreCase);
      const literalSpelling = repair?.isLikelyTypo ? shellWord(withLiteralName(path.syntax)) : undefined;
      return { text, hint: repair?.hint, literalSpelling, isAbsence: true };
    },
  };
}

/** The same path with its first name taken literally, which exempts it from the warning. */
export function withLiteralName({ text, segments }: PathSyntax): string {
  const segment = segments.find(({ kind }) => kind === "name") ?? segments[0];
  const name = JSON.stringify(("name" in segment && segment.name) || text.slice(segment.start, segment.end));
  return `${text.slice(0, segment.start).replace(/\.$/, "")}[${name}]${text.slice(segment.end)}`;
}
