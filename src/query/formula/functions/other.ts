import { Flow } from "../../../base/flow";
import { textIn } from "../../../json/text";
import type { Value } from "../../../json/value";
import { kindName, MISSING } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { Changes } from "../../changes";
import type { Datum } from "../values/datum";
import { Kept, kindOfDatum, Wrong } from "../values/datum";
import { limitValue, valueOfDatum } from "../values/writing";
import { anything, compiled, type FunctionEntry, members, scalar, text } from "./entry";
import { parseAddress, subnetTest } from "./subnets";
import { oncePerNames } from "./vectorized";

export function otherFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "inSubnet",
      help: 'whether an IPv4 or IPv6 address lies in a subnet such as "10.0.0.0/8"',
      parameters: [text("ip"), compiled("subnet", subnetTest)],
      apply([ip, contains]) {
        const address = parseAddress(ip);
        return address ? contains(address) : new Wrong(ip, "ip must be an IPv4 or IPv6 address, with no port");
      },
    }),
    scalar({
      name: "env",
      help: "the environment variable with this name, as text",
      isConstant: true,
      parameters: [text("name")],
      apply([name], { environment }) {
        if (!environment) return new Wrong(name, "a rules file cannot read the environment");
        const value = Object.hasOwn(environment, name) ? environment[name] : undefined;
        return value ?? new Wrong(name, `the variable ${name} is not set; a shell passes on only those it exports`);
      },
    }),
  ];
}

export function objectFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "keys",
      help: "the names of the members, in their order",
      parameters: [members("object")],
      apply: ([object]) => [...object.keys()],
      vectorize: oncePerNames,
    }),
    scalar({
      name: "values",
      help: "the values of the members",
      parameters: [members("object")],
      apply: ([object]) => [...object.values()],
    }),
    scalar({
      name: "toPairs",
      aliases: ["entries"],
      help: "a [name, value] for each member",
      parameters: [members("object")],
      apply: ([object]) => [...object],
    }),
    scalar({
      name: "diff",
      help: "the changes from one value to another, as the command diff lists them",
      parameters: [
        { ...anything("old"), takesNothing: true },
        { ...anything("new"), takesNothing: true },
      ],
      apply: ([old, current]) => changesBetween(old, current),
    }),
    scalar({
      name: "type",
      help: "string, number, boolean, array, object, null or missing",
      parameters: [{ ...anything("x"), takesNothing: true }],
      apply: ([x]) => kindName(kindOfDatum(x)),
    }),
  ];
}

const [versions, found] = [[new Builder(), new Builder()], new Builder()];
const NOTHING_IGNORED = new Set<Value>();

const changes = new Changes(({ start, end }) => {
  limitValue(found.separate().copy(start, end).length);
  return Flow.More;
});

function changesBetween(...data: Datum[]): Datum {
  const [old, current] = data.map((datum, side) => ({
    value: valueOfDatum(datum, versions[side].clear()),
    ignored: NOTHING_IGNORED,
  }));
  found.clear().byte(Ascii.OpenBracket);
  if (old.value !== MISSING || current.value !== MISSING) changes.between(old, current, "");
  return new Kept(textIn(found.byte(Ascii.CloseBracket)));
}
