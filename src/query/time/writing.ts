import type { Instant } from "./instant";
import type { Zone } from "./zone";

/** +05:30, with another `separator` if asked. Seconds, which zones had long ago, are cut off. */
export function formatOffset(offset: number, separator = ":"): string {
  const minutes = Math.trunc(Math.abs(offset) / 60);
  const [hours, rest] = [Math.trunc(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return `${offset < 0 ? "-" : "+"}${hours}${separator}${rest}`;
}

/** ISO 8601 with the zone's offset. Unless `digits` is given, the fraction has 0, 3, 6 or 9, as many as it needs. */
export function formatInstant({ seconds, nanos }: Instant, zone: Zone, digits?: number): string {
  const offset = Math.trunc(zone.offsetAt(seconds) / 60) * 60;
  const clock = new Date((seconds + offset) * 1000).toISOString().slice(0, -".000Z".length);
  const all = String(nanos).padStart(9, "0");
  const fraction = digits === undefined ? all.replace(/(000)+$/, "") : all.slice(0, digits);
  return `${clock}${fraction && `.${fraction}`}${zone.isUtc ? "Z" : formatOffset(offset)}`;
}
