// --schema: JSON Schema, drafts 4 to 2020-12.

import { Failure } from "../../../base/failure";
import type { JsonRecord } from "../../../json/record";
import type { Context } from "../../command";
import type { Violation } from "../examiner";
import { Catalogue } from "./catalogue";
import type { Fault } from "./check";
import { compileSchema } from "./compiler";
import { explainFault, type SchemaFailure } from "./explanation";
import { parseMapping } from "./files";
import { isOnlyAboutArrays } from "./subject";
import { violationsOf } from "./violations";

/** It remembers nothing from one record to the next. */
export interface SchemaExaminer {
  /** The schema would pass, or fail, every value that is no array for that reason alone. */
  readonly isOnlyAboutArrays: boolean;
  passes(record: JsonRecord): boolean;
  /** What is wrong with a record that does not pass, and where. */
  failure(record: JsonRecord): SchemaFailure;
  violations(record: JsonRecord): Violation[];
}

export function schemaExaminer(file: string, context: Pick<Context, "args" | "readText" | "reporter">): SchemaExaminer {
  const catalogue = new Catalogue(file, context.args.values("ref").map(parseMapping), context.readText);
  const validate = compileSchema(catalogue, context.reporter);

  function faultOf(record: JsonRecord, findsAll = false): Fault | undefined {
    try {
      return validate(record.start, findsAll);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new Failure(`the schema ${file} cannot be applied: it goes too deep`, {
        place: record.place,
        hint: "look for a $ref that leads to itself",
      });
    }
  }

  function failure(record: JsonRecord): SchemaFailure {
    const fault = faultOf(record);
    if (!fault) throw new Error("a record that fits its schema has no failure");
    return explainFault(fault, record.start);
  }

  return {
    isOnlyAboutArrays: isOnlyAboutArrays(catalogue),
    passes: (record) => faultOf(record) === undefined,
    failure,
    violations(record) {
      const fault = faultOf(record, true);
      return fault ? violationsOf(fault, record.start) : [];
    },
  };
}
