import { Wrong } from "../values/datum";
import { type FunctionEntry, scalar } from "./entry";
import { compiled, text } from "./parameters";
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
