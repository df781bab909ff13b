// Chooses the proxy for a URL from the environment, by the conventions that curl, wget and Go share.

import { Failure } from "../../../base/failure";
import { loadNet } from "../../../base/libraries";

export type Environment = Readonly<Record<string, string | undefined>>;

/** As entries of no_proxy. A connection to an unspecified address reaches this machine, too. */
const LOOPBACK = ["localhost", "127.0.0.0/8", "::1", "0.0.0.0", "::"];

export function proxyFor(url: URL, environment: Environment): URL | undefined {
  const variable = (name: string) => environment[name] || environment[name.toUpperCase()] || "";
  const name = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  const setting = variable(name).trim();
  if (setting === "") return undefined;
  const exceptions =
    variable("no_proxy")
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  if ([...LOOPBACK, ...exceptions].some((entry) => covers(entry, url))) return undefined;

  const address = setting.includes("://") ? setting : `http://${setting}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The message never quotes the setting, which may hold a password.
  throw new Failure(`${name} is not the address of an http(s) proxy`, {
    hint: "write it as http://host:port, or name this host in no_proxy",
  });
}

/** The host as a socket takes it, without the brackets around an IPv6 address. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, "");
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === "https:" ? 443 : 80));
}

/** An entry is `*`, a domain with all below it, an address or a subnet. It may end in a port. */
function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const [, pattern = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  const host = hostOf(url);
  if (loadNet().isIP(host)) return isInSubnet(host, pattern);
  const asSuffix = (domain: string) => `.${domain.replace(/^\*?\.|\.$/g, "")}`;
  return asSuffix(host).endsWith(asSuffix(pattern));
}

function isInSubnet(address: string, subnet: string): boolean {
  const { BlockList, isIP, isIPv6 } = loadNet();
  const familyOf = (text: string) => (isIPv6(text) ? "ipv6" : "ipv4");
  const [, network = "", prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(subnet) ?? [];
  const width = isIPv6(network) ? 128 : 32;
  const length = Number(prefix ?? width);
  if (!isIP(network) || length > width) return false;
  const list = new BlockList();
  list.addSubnet(network, length, familyOf(network));
  return list.check(address, familyOf(address));
}
