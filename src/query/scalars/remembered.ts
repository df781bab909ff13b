import { endOf, type Value } from "../../json/value";
import { KeyTable } from "../../tables/key-table";

const SPELLINGS_REMEMBERED = 1000;
const LONGEST_REMEMBERED = 200;

/** Spares the work of decoding in a field that has few values. `compute` must depend on the value's bytes alone. */
export function rememberedBySpelling<Result extends number | bigint | boolean | string>(
  compute: (value: Value) => Result,
): (value: Value) => Result {
  let spellings: KeyTable | undefined;
  const results: Result[] = [];
  return (value) => {
    spellings ??= new KeyTable();
    const end = endOf(value);
    if (spellings.size >= SPELLINGS_REMEMBERED || end - value > LONGEST_REMEMBERED) return compute(value);
    const spelling = spellings.add(value, end);
    results[spelling] ??= compute(value);
    return results[spelling];
  };
}
