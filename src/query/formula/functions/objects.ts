import { kindName } from "../../../json/value";
import { kindOfDatum } from "../values/datum";
import { type FunctionEntry, scalar } from "./entry";
import { anything, members } from "./parameters";

export function objectFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "keys",
      help: "the names of the members, in their order",
      parameters: [members("object")],
      apply: ([pairs]) => pairs.map(([name]) => name),
    }),
    scalar({
      name: "values",
      help: "the values of the members",
      parameters: [members("object")],
      apply: ([pairs]) => pairs.map(([, value]) => value),
    }),
    scalar({
      name: "toPairs",
      aliases: ["entries"],
      help: "a [name, value] for each member",
      parameters: [members("object")],
      apply: ([pairs]) => pairs.map((pair) => [...pair]),
    }),
    scalar({
      name: "type",
      help: "string, number, boolean, array, object, null or missing",
      parameters: [{ ...anything("x"), takesNothing: true }],
      apply: ([x]) => kindName(kindOfDatum(x)),
    }),
  ];
}
