import { Flow } from "../../base/flow";
import { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { DeepMerge, MergedLineage, Overlay } from "../changing/deep-merge";
import { type Context, defineCommand, type Operator } from "../command";

export const merge = defineCommand({
  name: "merge",
  summary: "Merge all the records deeply into one",
  details:
    "Later values win, null too, and arrays are replaced whole. To merge their elements by a name, make objects of " +
    "them first: set a -e 'fromPairs(a[].name, a[])' then merge then set a -e 'values(a)'.",
  examples: ["jsontool merge defaults.json production.json", "jsontool merge --with production.json defaults.json"],
  flags: [{ name: "with", value: "FILE", help: "merge this file's document into each record instead" }],
  memory: "keys",
  changesRecords: true,
  gives: (args) => (args.has("with") ? "records" : "one record"),
  start: (context) => (context.args.has("with") ? mergeIntoEach(context) : mergeAll()),
});

function mergeAll(): Operator {
  const merged = new DeepMerge();
  let lineage: MergedLineage | undefined;
  const result = () => {
    const record = new JsonRecord().show(merged.appendTo(new Builder()));
    record.lineage = lineage?.of(record.start);
    return record;
  };
  return {
    kind: "fold",
    state: merged,
    push(record) {
      merged.add(record.start, record.end);
      if (record.lineage) lineage ??= new MergedLineage();
      lineage?.add(record);
      return Flow.More;
    },
    result: () => ({ kind: "records", passTo: (receiver) => receiver.push(result()) }),
  };
}

function mergeIntoEach({ args, scope, emit }: Context): Operator {
  const mergers = args.values("with").map((name) => scope.digest({ name }, "document", () => new Overlay()).merger());
  return { kind: "map", push: (record) => emit(mergers.reduce((merged, merger) => merger(merged), record)) };
}
