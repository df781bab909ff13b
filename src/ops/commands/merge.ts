import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Shareable } from "../../merging/shareable";
import type { Digest, Provenance } from "../../query/second-input";
import { DeepMerge } from "../changing/deep-merge";
import { type Context, defineCommand, type Operator } from "../command";

export const merge = defineCommand({
  name: "merge",
  summary: "Merge all the records deeply into one",
  details: "Later values win, null too, and arrays are replaced whole.",
  examples: ["jsontool merge defaults.json production.json", "jsontool merge --with production.json defaults.json"],
  flags: [{ name: "with", value: "FILE", help: "merge this file's document into each record instead" }],
  memory: "keys",
  gives: (args) => (args.has("with") ? "records" : "one record"),
  start: (context) => (context.args.has("with") ? mergeIntoEach(context) : mergeAll()),
});

function mergeAll(): Operator {
  const merged = new DeepMerge();
  return {
    kind: "fold",
    state: merged,
    push({ start, end }) {
      merged.add(start, end);
      return Flow.More;
    },
    result: () => ({ kind: "records", each: (give) => give(new JsonRecord().show(merged.appendTo(new Builder()))) }),
  };
}

function mergeIntoEach({ args, scope, emit }: Context): Operator {
  const overlays = args.values("with").map((name) => scope.digest({ name }, "document", () => new Overlay()).json);
  const [merged, json, view] = [new DeepMerge(), new Builder(), new JsonRecord()];
  return {
    kind: "map",
    push(record) {
      merged.clear();
      merged.add(record.start, record.end);
      for (const { start, end } of overlays) merged.add(start, end);
      return emit(view.derive(record, merged.appendTo(json.clear())));
    },
  };
}

/** The one document of a file. */
class Overlay implements Digest {
  readonly json = new Builder();
  readonly isEmpty = false;
  readonly shared: Shareable<Uint8Array> = {
    share: () => new Uint8Array(this.json.view()),
    useShared: (json) => this.json.import(json),
  };

  add({ start, end }: JsonRecord): void {
    this.json.clear().compact(start, end);
  }

  finish({ label, records }: Provenance): void {
    if (records === 1) return;
    throw new Failure(`--with needs one document, but ${label} holds ${counted(records, "record")}`, {
      hint: records === 0 ? "for no change, write {} into it" : "to match records by a key, use join",
    });
  }
}
