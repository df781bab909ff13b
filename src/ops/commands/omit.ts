import { UsageError } from "../../base/failure";
import { Splicing } from "../../kernel/batch-layout";
import { changesAt, splicingAll } from "../changing/splice-template";
import { occurrencesOf, Splicer } from "../changing/splicer";
import { defineCommand } from "../command";
import { editable, listed, PATHS, PROP } from "../operands";

export const omit = defineCommand({
  name: "omit",
  summary: "Remove paths from each record",
  examples: [
    "jsontool omit email,tags users.json",
    "jsontool omit '**.token' app.log",
    "jsontool omit '**[.:null]' users.json",
  ],
  operands: [PATHS],
  flags: [PROP],
  memory: "constant",
  changesRecords: true,
  start(context) {
    const { args, scope, emit } = context;
    const paths = listed(args, PATHS).map((text) => editable(scope.path(text)));
    if (paths.some(({ steps }) => steps.length === 0)) {
      throw new UsageError("omit cannot remove the record itself", "to drop records, use reject");
    }
    const splicer = new Splicer();
    return {
      kind: "map",
      push: (record) => emit(splicer.remove(record, occurrencesOf(paths, record))),
      pushAll: splicingAll(
        paths.map((path) => changesAt(path, Splicing.Remove)),
        context,
      ),
    };
  },
});
