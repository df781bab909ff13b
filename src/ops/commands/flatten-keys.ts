import { Flattener } from "../../json/flatten";
import { NEW, tracerOf } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { defineCommand } from "../command";

export const flattenKeys = defineCommand({
  name: "flattenKeys",
  summary: "Flatten nested objects into one level",
  details: "The names are joined with dots, as in CSV output. Arrays stay as they are.",
  examples: ["jsontool flattenKeys app.log"],
  memory: "constant",
  changesRecords: true,
  start({ emit }) {
    const [json, label, view] = [new Builder(), new Builder(), new JsonRecord()];
    const flattener = new Flattener((name) => Buffer.from(label.clear().name(name).view()));
    return {
      kind: "map",
      push(record) {
        const count = flattener.flatten(record.start);
        const { columns, starts, ends } = flattener;
        json.clear().byte(Ascii.OpenBrace);
        for (let cell = 0; cell < count; cell++)
          json.separate().import(columns[cell]).compact(starts[cell], ends[cell]);
        const tracer = tracerOf(record);
        const children = tracer && starts.slice(0, count).map((value) => tracer.take(value) ?? NEW);
        return emit(view.derive(record, json.byte(Ascii.CloseBrace), children && { ...record.lineage, children }));
      },
    };
  },
});
