import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import type { Arguments } from "../arguments";
import { type Context, defineCommand, type Gives, type Operator } from "../command";

export const partition = defineCommand({
  name: "partition",
  summary: "Split the records into those that pass and those that fail",
  details: "With --pass or --fail it streams, and a side with no file goes to stdout as records.",
  examples: ["jsontool partition -p active users.json", "jsontool partition -w level=info --pass quiet.ndjson app.log"],
  flags: [
    { name: "pass", value: "FILE", help: "write the records that pass to this file" },
    { name: "fail", value: "FILE", help: "write the records that fail to this file" },
  ],
  memory: "records",
  conditions: "own",
  gives,
  start: (context) => (gives(context.args) === "groups" ? holdSides(context) : streamSides(context)),
});

function gives(args: Arguments): Gives {
  if (args.has("pass") && args.has("fail")) return "nothing";
  return args.has("pass") || args.has("fail") ? "records" : "groups";
}

function streamSides({ args, predicate, emit, createFile }: Context): Operator {
  const [pass, fail] = [args.value("pass"), args.value("fail")].map((path) =>
    path === undefined ? emit : createFile(path),
  );
  return {
    push(record) {
      (predicate.passes(record) ? pass : fail)(record);
      // The files must be complete, even if stdout has had enough.
      return Flow.More;
    },
  };
}

function holdSides({ predicate, emit, output, createStore }: Context): Operator {
  const sides = [true, false].map((matched) => ({ matched, count: 0, store: createStore() }));
  const { document, layout } = output;
  const writeItem = (record: JsonRecord) => {
    document.record(record);
    return Flow.More;
  };
  return {
    push(record) {
      const side = sides[predicate.passes(record) ? 0 : 1];
      side.count++;
      side.store.add(record);
      return Flow.More;
    },
    finish() {
      if (layout === "nested") document.open("[");
      for (const { matched, count, store } of sides) {
        if (layout === "sections") {
          output.heading(`matched: ${matched} (${counted(count, "record")})`);
          store.drain(emit);
          continue;
        }
        if (layout === "rows") {
          document.open("{");
          document.name("matched");
          document.scalar(matched);
          document.name("count");
          document.scalar(count);
          document.name("items");
        }
        document.open("[");
        store.drain(writeItem);
        document.close();
        if (layout === "rows") document.close();
      }
      if (layout === "nested") document.close();
    },
  };
}
