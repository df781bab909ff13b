// take --by: the first records of each group.

import { Flow } from "../../base/flow";
import { MISSING } from "../../json/value";
import { appendLine } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { Counts } from "../../query/aggregates/counts";
import { noteLetterCaseOfGroups } from "../../query/keys/case-note";
import { GroupTable } from "../../query/keys/group-table";
import { Combinations } from "../../query/paths/combinations";
import type { Context, Operator } from "../command";
import { keysBy } from "../operands";

/** A record that is in several groups is kept once, if any of them has room for it. */
export function takeFromEachGroup(context: Context, quota: number): Operator {
  const keys = keysBy(context);
  const [combinations, table, counts] = [new Combinations(keys), new GroupTable(keys.length), new Counts()];
  noteLetterCaseOfGroups(context.scope, keys, table);

  const values = keys.map(() => MISSING);

  /** Takes a line for each key of each of the record's groups. */
  const hasRoom = (lines: Builder) => {
    const filled: number[] = [];
    for (let at = lines.start; at < lines.end; ) {
      for (let depth = 0; depth < values.length; depth++) {
        values[depth] = bytes[at] === Ascii.LineFeed ? MISSING : at;
        at = kernel.findLineEnd(at, lines.end) + 1;
      }
      const group = table.groupOf(values);
      counts.resize(table.size);
      if (counts.finalize(group) < quota) filled.push(group);
    }
    for (const group of filled.length > 1 ? new Set(filled) : filled) counts.add(group);
    return filled.length > 0;
  };
  return {
    kind: "sequence",
    appendKey(record, lines) {
      combinations.visit(record, (combination) => {
        for (const value of combination) appendLine(lines, value);
      });
    },
    push: (record, lines) => (hasRoom(lines) ? context.emit(record) : Flow.More),
  };
}
