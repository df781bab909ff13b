import { UsageError } from "../../../base/failure";

/** The 16-bit groups of an IPv6 address. An IPv4 address is mapped into that space, so `::ffff:10.0.0.1` is in 10/8. */
type Address = number[];

const GROUPS = 8;
const IPV4_PREFIX = [0, 0, 0, 0, 0, 0xffff];

function parseIpv4(text: string): number[] | undefined {
  const octets = /^(0|[1-9]\d{0,2})(\.(0|[1-9]\d{0,2})){3}$/.test(text) ? text.split(".").map(Number) : [];
  if (octets.length === 0 || octets.some((octet) => octet > 0xff)) return undefined;
  return [octets[0] * 0x100 + octets[1], octets[2] * 0x100 + octets[3]];
}

function parseGroups(text: string, mayEndInIpv4: boolean): number[] {
  if (text === "") return [];
  return text.split(":").flatMap((group, index, all) => {
    if (/^[\da-f]{1,4}$/i.test(group)) return Number.parseInt(group, 16);
    return (mayEndInIpv4 && index === all.length - 1 && parseIpv4(group)) || NaN;
  });
}

export function parseAddress(text: string): Address | undefined {
  const ipv4 = parseIpv4(text);
  if (ipv4) return [...IPV4_PREFIX, ...ipv4];
  const halves = text.replace(/%[\w.-]+$/, "").split("::");
  const [head, tail = []] = halves.map((half, index) => parseGroups(half, index === halves.length - 1));
  const zeros = GROUPS - head.length - tail.length;
  if (halves.length > 2 || (halves.length === 2 ? zeros < 1 : zeros !== 0)) return undefined;
  const address = [...head, ...new Array<number>(zeros).fill(0), ...tail];
  return address.some(Number.isNaN) ? undefined : address;
}

/** Reads `10.0.0.0/8` or `2001:db8::/32`. An address alone is a subnet of one. */
export function subnetTest(text: string): (address: Address) => boolean {
  const [, start = "", length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const network = parseAddress(start);
  const bits = length === undefined ? 128 : Number(length) + (start.includes(":") ? 0 : 96);
  if (!network || bits > 128)
    throw new UsageError(`${text} is not a subnet`, "write it as 10.0.0.0/8 or 2001:db8::/32");
  const ignoredBits = network.map((_, index) => Math.min(16, Math.max(0, 16 * (index + 1) - bits)));
  return (address) => address.every((group, index) => (group ^ network[index]) >> ignoredBits[index] === 0);
}
