// Applies a schema whose files are held in memory.

import { Failure } from "../../src/base/failure";
import { parseJson } from "../../src/json/literal";
import { JsonRecord } from "../../src/json/record";
import { Arguments } from "../../src/ops/arguments";
import { schemaExaminer } from "../../src/ops/checks/schema";

export const DRAFTS = {
  4: "http://json-schema.org/draft-04/schema#",
  6: "http://json-schema.org/draft-06/schema#",
  7: "http://json-schema.org/draft-07/schema#",
  2019: "https://json-schema.org/draft/2019-09/schema",
  2020: "https://json-schema.org/draft/2020-12/schema",
};

/** A string is taken as the text itself, so that it can hold what JavaScript would change. */
const textOf = (contents) => (typeof contents === "string" ? contents : JSON.stringify(contents));

export function recordOf(contents) {
  return Object.assign(new JsonRecord(), { start: parseJson(textOf(contents)) });
}

export function compile(schema, { name = "s.json", files = {}, refs = [] } = {}) {
  const all = { [name]: schema, ...files };
  const said = [];
  const say = (severity) => (message) => said.push({ severity, ...message });
  const examiner = schemaExaminer(name, {
    args: new Arguments(refs.map((value) => ({ name: "ref", value }))),
    reporter: { note: say("note"), warn: say("warn"), error: say("error") },
    readText(file) {
      if (!(file in all)) throw new Failure(`cannot read ${file}: no such file or directory`);
      return textOf(all[file]);
    },
  });
  return { examiner, said, verdicts: (...records) => records.map((record) => examiner.passes(recordOf(record))) };
}

/** The message of the Failure that `work` throws. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof Failure) return error.detail;
    throw error;
  }
  throw new Error("nothing was refused");
}
