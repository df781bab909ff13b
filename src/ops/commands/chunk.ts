import { Flow } from "../../base/flow";
import { requireInteger } from "../../base/units";
import type { Emit, FileSeries } from "../../results/result";
import { RowBuilder } from "../../results/rows";
import { defineCommand } from "../command";
import { COUNT, INTO } from "../operands";

/** Where the records of one chunk after another go. */
interface Chunks {
  begin(number: number): void;
  readonly add: Emit;
  end(): Flow;
}

export const chunk = defineCommand({
  name: "chunk",
  summary: "Put the records into arrays, or files, of N each",
  details: "The last one holds what is left over. In the pattern of --into, {n} counts from 1.",
  examples: ["jsontool map id then chunk 2 -o ndjson users.json", "jsontool chunk 5 --into 'part-{n}.jsonl' app.log"],
  operands: [COUNT],
  flags: [{ ...INTO, help: "write each chunk to its own file: 'part-{n}.jsonl'" }],
  memory: "constant",
  gives: (args) => (args.has(INTO.name) ? "nothing" : "records"),
  start({ args, emit, seriesOf }) {
    const size = requireInteger(args.operand(COUNT.name), COUNT.name, 1);
    const files = seriesOf(INTO.name, ["n"]);
    const chunks = files ? asFiles(files) : asArrays(emit);
    let count = 0;
    return {
      kind: "sequence",
      push(record) {
        if (count % size === 0) chunks.begin(count / size + 1);
        chunks.add(record);
        return ++count % size === 0 ? chunks.end() : Flow.More;
      },
      result() {
        if (count % size !== 0) chunks.end();
        return { kind: "records" };
      },
    };
  },
});

function asFiles(files: FileSeries): Chunks {
  return { begin: (number) => files.begin([String(number)]), add: files.write, end: () => files.end() };
}

function asArrays(emit: Emit): Chunks {
  const arrays = new RowBuilder(emit);
  return {
    begin: () => arrays.open("["),
    add(record) {
      arrays.record(record);
      return Flow.More;
    },
    end: () => arrays.close(),
  };
}
