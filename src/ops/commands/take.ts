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
import { type Context, defineCommand, type Operator } from "../command";
import { BY, COUNT, countOf, keysBy } from "../operands";

export const take = defineCommand({
  name: "take",
  aliases: ["head"],
  summary: "Keep the first N records, and stop reading",
  details: "With --by it keeps the first N of each group, in the order of the input, and reads to the end.",
  examples: ["jsontool take 2 app.log", "jsontool sortBy ms:desc then take 1 --by service app.log"],
  operands: [COUNT],
  flags: [BY],
  memory: "constant",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const { args, emit } = context;
    let left = countOf(args);
    if (args.has("by")) return takeFromEachGroup(context, left);
    return {
      kind: "sequence",
      limit: left,
      mayStop: true,
      push: (record) => (left-- > 0 && emit(record) === Flow.More && left > 0 ? Flow.More : Flow.Enough),
    };
  },
});

// take --by: the first records of each group.

/** A record that is in several groups is kept once, if any of them has room for it. */
function takeFromEachGroup(context: Context, quota: number): Operator {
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
