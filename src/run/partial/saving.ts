import { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { Parcels } from "../../merging/parcels";
import type { Operator } from "../../ops/command";
import type { Emit } from "../../results/result";
import type { Question } from "../plan";
import { writeLine } from "./line";

/** The same operator, but its result is one record that holds its state. */
export function givingState(operator: Operator, question: Question): Operator {
  if (operator.kind !== "fold") throw new Error(`${question.command} has no state to save`);
  const each = (emit: Emit) => {
    const line = writeLine({ question, state: operator.export?.() ?? operator.state.save(new Parcels()) });
    emit(new JsonRecord().show(new Builder().text(line)));
  };
  return { ...operator, columns: undefined, conclude: undefined, result: () => ({ kind: "records", each }) };
}
