// Offsets from UTC, in seconds and as text.

/** +05:30, with another `separator` if asked. Seconds, which zones had long ago, are cut off. */
export function formatOffset(offset: number, separator = ":"): string {
  const minutes = Math.trunc(Math.abs(offset) / 60);
  const [hours, rest] = [Math.trunc(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return `${offset < 0 ? "-" : "+"}${hours}${separator}${rest}`;
}

/** The seconds of an offset such as +05:30 in a text, or else 0. */
export function offsetIn(text: string): number {
  const [, sign, hours = 0, minutes = 0, rest = 0] = /([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? [];
  return (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest)) * (sign === "-" ? -1 : 1);
}
