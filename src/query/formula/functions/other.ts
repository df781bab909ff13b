import { kindName } from "../../../json/value";
import { kindOfDatum, Wrong } from "../values/datum";
import { anything, compiled, type FunctionEntry, members, scalar, text } from "./entry";
import { parseAddress, subnetTest } from "./subnets";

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
