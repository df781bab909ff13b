// take --by: the first records of each group.

import { Flow } from "../../base/flow";
import { MISSING, sourceOf } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { noteLetterCase } from "../../query/keys/case-note";
import { KeyLevel } from "../../query/keys/key-level";
import { Combinations } from "../../query/paths/combinations";
import type { Context, Operator } from "../command";
import { keysBy } from "../operands";
import { GroupCounts } from "../summaries/aggregators";

/** A record that is in several groups is kept once, if any of them has room for it. */
export function takeFromEachGroup(context: Context, quota: number): Operator {
  const keys = keysBy(context);
  const [combinations, counts] = [new Combinations(keys), new GroupCounts()];
  const levels = keys.map((_, depth) => new KeyLevel(depth > 0));
  for (const [depth, level] of levels.entries()) {
    noteLetterCase(
      context.scope,
      keys[depth].label,
      () => level.size,
      (group) => sourceOf(level.name(group)),
    );
  }
  /** Takes a line for each key of each of the record's groups. */
  const hasRoom = ({ start, end }: Builder) => {
    const filled: number[] = [];
    for (let at = start; at < end; ) {
      let group = 0;
      for (const level of levels) {
        const isMissing = bytes[at] === Ascii.LineFeed;
        group = level.groupOf(isMissing ? MISSING : at, group);
        at = (isMissing ? at : kernel.findLineEnd(at, end)) + 1;
      }
      if (counts.total(group) < quota) filled.push(group);
    }
    for (const group of filled.length > 1 ? new Set(filled) : filled) counts.add(group);
    return filled.length > 0;
  };
  return {
    kind: "sequence",
    appendKey(record, lines) {
      combinations.visit(record, (values) => {
        for (const value of values) (value === MISSING ? lines : lines.value(value)).byte(Ascii.LineFeed);
      });
    },
    push: (record, lines) => (hasRoom(lines) ? context.emit(record) : Flow.More),
  };
}
