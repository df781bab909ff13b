import type { Numeric } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import type { Decimal } from "../../query/scalars/exact-decimal";
import { addDecimals, divideDecimal, numericFrom, toDecimal } from "../../query/scalars/exact-decimal";
import { NumberList } from "../../tables/number-list";
import type { Aggregator } from "./aggregators";

const MOST_PLACES = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_PLACES + 1 }, (_, power) => Number(`1e${power}`));
/** Up to here, no two decimals of the same length read as one double. */
const LARGEST_UNITS = 1e15;

/** What did not fit a sum's units. */
interface Rest {
  readonly exact: Decimal;
  /** The sum of the infinities, or 0. */
  readonly infinite: number;
}

export interface SavedSums {
  readonly units: Float64Array<ArrayBuffer>;
  readonly places: Float64Array<ArrayBuffer>;
  readonly rests: readonly (readonly [group: number, rest: Rest])[];
}

/**
 * An exact decimal sum for each group, which therefore does not depend on the order of adding. A sum is a whole number
 * of units, such as hundredths, for as long as a double can hold that. Only the rest needs a BigInt.
 */
export class Sums implements Aggregator<SavedSums> {
  private readonly units = new NumberList();
  private readonly places = new NumberList();
  private rests = new Map<number, Rest>();

  add(group: number, number: Numeric): void {
    this.reach(group);
    if (typeof number === "number") {
      for (let places = this.places.items[group]; places <= MOST_PLACES; places++) {
        const units = Math.round(number * POWERS_OF_TEN[places]);
        if (!(Math.abs(units) <= LARGEST_UNITS)) break;
        if (units / POWERS_OF_TEN[places] !== number) continue;
        this.addUnits(group, units, places);
        return;
      }
    }
    const isOrdinary = typeof number === "bigint" || Number.isFinite(number);
    this.addRest(group, { exact: toDecimal(isOrdinary ? number : 0), infinite: isOrdinary ? 0 : Number(number) });
  }

  total(group: number): Numeric {
    this.reach(group);
    const rest = this.rests.get(group);
    if (!rest) return this.units.items[group] / POWERS_OF_TEN[this.places.items[group]];
    return rest.infinite === 0 ? numericFrom(this.exactTotal(group)) : rest.infinite;
  }

  /** Exact if it is an integer. */
  mean(group: number, count: number): Numeric {
    const total = this.total(group);
    if (Math.abs(Number(total)) <= Number.MAX_SAFE_INTEGER || this.rests.get(group)?.infinite !== 0)
      return Number(total) / count;
    return numericFrom(divideDecimal(this.exactTotal(group), count));
  }

  save(parcels: Parcels): SavedSums {
    const rests = [...this.rests];
    this.rests = new Map();
    return { units: this.units.save(parcels), places: this.places.save(parcels), rests };
  }

  merge({ units, places, rests }: SavedSums, groups: Int32Array, parcels: Parcels): void {
    for (let saved = 0; saved < units.length; saved++) {
      this.reach(groups[saved]);
      this.addUnits(groups[saved], units[saved], places[saved]);
    }
    for (const [saved, rest] of rests) this.addRest(groups[saved], rest);
    for (const { buffer } of [units, places]) parcels.recycle(buffer);
  }

  private reach(group: number): void {
    while (this.units.length <= group) {
      this.units.push(0);
      this.places.push(0);
    }
  }

  private addUnits(group: number, units: number, places: number): void {
    const ownPlaces = this.places.items[group];
    const common = Math.max(places, ownPlaces);
    const own = this.units.items[group] * POWERS_OF_TEN[common - ownPlaces];
    const added = units * POWERS_OF_TEN[common - places];
    if (Math.abs(own) + Math.abs(added) <= Number.MAX_SAFE_INTEGER) {
      this.units.items[group] = own + added;
      this.places.items[group] = common;
      return;
    }
    this.addRest(group, { exact: this.unitsOf(group), infinite: 0 });
    this.units.items[group] = units;
    this.places.items[group] = places;
  }

  private addRest(group: number, rest: Rest): void {
    const known = this.rests.get(group);
    this.rests.set(
      group,
      known ? { exact: addDecimals(known.exact, rest.exact), infinite: known.infinite + rest.infinite } : rest,
    );
  }

  private unitsOf(group: number): Decimal {
    return { digits: BigInt(this.units.items[group]), exponent: -this.places.items[group] };
  }

  private exactTotal(group: number): Decimal {
    return addDecimals(this.unitsOf(group), this.rests.get(group)?.exact ?? toDecimal(0));
  }
}
