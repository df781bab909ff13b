import { UsageError } from "../../base/failure";
import type { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { appendGroupKey, keyValuesOf } from "../../query/keys/group-key";
import { splitList } from "../../query/syntax/splitting";
import type { Flag } from "../arguments";
import type { Context } from "../command";
import { generatorOf, SEED } from "./seed";

export const SHARE_FLAGS: readonly Flag[] = [
  { name: "ratio", value: "SHARE", help: "let this share of the records pass, by chance: 0.1 or 10%" },
  { name: "by", value: "KEYS", help: "with --ratio, put a key on the same side in every run and file" },
  SEED,
];

/** The test of --ratio, if that was given. It must see every record. */
export function shareOf({ args, scope }: Context): ((record: JsonRecord) => boolean) | undefined {
  const ratio = args.parsed("ratio", requireRatio);
  if (ratio === undefined) {
    const lone = SHARE_FLAGS.find(({ name }) => args.has(name));
    if (lone) throw new UsageError(`--${lone.name} needs --ratio`, "for a tenth of the records, add --ratio 0.1");
    return undefined;
  }
  if (!args.has("by")) {
    scope.requireOrder();
    const generator = generatorOf(args);
    return () => generator.drawFor(scope.position).fraction < ratio;
  }
  const selectors = args
    .values("by")
    .flatMap(splitList)
    .map((text) => scope.selector(text));
  const [generator, key] = [generatorOf(args, 0n), new Builder()];
  return (record) => generator.drawForKey(appendGroupKey(key.clear(), keyValuesOf(selectors, record))).fraction < ratio;
}

function requireRatio(text: string, flag: string): number {
  const [, digits, percent] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(text) ?? [];
  const ratio = Number(percent ? `${digits}e-2` : digits);
  if (ratio <= 1) return ratio;
  throw new UsageError(`${flag} needs a share from 0 to 1, not "${text}"`, "write a tenth as 0.1 or 10%");
}
