import type { Instant } from "./instant";
import type { Zone } from "./zone";
import { formatOffset } from "./zone";

/** ISO 8601 with the zone's offset. Unless `digits` is given, the fraction has 0, 3, 6 or 9, as many as it needs. */
export function formatInstant({ seconds, nanos }: Instant, zone: Zone, digits?: number): string {
  const offset = Math.trunc(zone.offsetAt(seconds) / 60) * 60;
  const clock = new Date((seconds + offset) * 1000).toISOString().slice(0, -".000Z".length);
  const all = String(nanos).padStart(9, "0");
  const fraction = digits === undefined ? all.replace(/(000)+$/, "") : all.slice(0, digits);
  return `${clock}${fraction && `.${fraction}`}${zone.isUtc ? "Z" : formatOffset(offset)}`;
}
