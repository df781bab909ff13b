import { Flow } from "../../base/flow";
import { Selection } from "../../json/batch";
import { isPlainPath } from "../../query/paths/path";
import { NumberList } from "../../tables/number-list";
import { type Context, defineCommand, type Operator } from "../command";
import { BY, COUNT, countOf } from "../operands";
import { GroupFinder } from "../summaries/group-leaders";
import { firstOfEach, prefilterOn } from "../summaries/prefilter";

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

/** A record that is in several groups is kept once, if any of them has room for it. */
function takeFromEachGroup(context: Context, quota: number): Operator {
  const [finder, counts, chosen] = [new GroupFinder(context), new NumberList(), new Selection()];
  const isPlain = finder.keys.every(isPlainPath) && !context.scope.ignoreCase;
  return {
    kind: "sequence",
    quota: isPlain ? { records: quota, keys: finder.keys.map(({ text }) => text) } : undefined,
    prefilter: prefilterOn(finder.keys, firstOfEach(quota)),
    pushKeyed: finder.visiting(({ size, positions, groups }, batch) => {
      chosen.begin(batch);
      for (let pair = 0, last = -1; pair < size; pair++) {
        counts.extend(groups[pair] + 1);
        if (counts.items[groups[pair]]++ >= quota || positions[pair] === last) continue;
        last = positions[pair];
        chosen.add(last);
      }
      return chosen.size > 0 ? context.emitBatch(chosen.end()) : Flow.More;
    }),
  };
}
