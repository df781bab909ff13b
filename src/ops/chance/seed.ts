import { UsageError } from "../../base/failure";
import type { Arguments, Flag } from "../arguments";
import { Generator } from "./generator";

export const SEED: Flag = { name: "seed", value: "N", help: "make the same choices on every run" };

/** Without --seed or `fallback`, each thread gets a seed of its own, so only the main thread may draw. */
export function generatorOf(args: Arguments, fallback = BigInt(Math.floor(Math.random() * 2 ** 53))): Generator {
  return new Generator(args.parsed(SEED.name, requireSeed) ?? fallback);
}

function requireSeed(text: string, flag: string): bigint {
  if (/^-?\d+$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n) return BigInt(text);
  throw new UsageError(
    `${flag} needs a whole number of at most 64 bits, not "${text}"`,
    "write it in digits, such as 42",
  );
}
