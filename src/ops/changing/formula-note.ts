import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { formulaMeantBy } from "../../query/formula/reading";
import type { Scope } from "../../query/scope";

/** A path with a condition or a position would change how the command runs, for the sake of a mere note. */
const COSTLY_PATH = /\[[^\]\d]|%/;

/** For a VALUE such as `price*qty`: looks at records, and notes the first that has all of the formula's paths. */
export function formulaNote(typed: string, scope: Scope): ((record: JsonRecord) => void) | undefined {
  const meant = formulaMeantBy(typed);
  if (!meant || meant.paths.some((path) => COSTLY_PATH.test(path))) return undefined;
  const paths = meant.paths.map((path) => scope.optionalPath(path));
  const examples = scope.misfits((_, example) => ({
    text: `${typed} was taken as text, though ${paths[0].text} is a field: ${example}`,
    hint: `to compute it, write -e ${shellWord(meant.text)}; --string says that text is meant`,
    isNote: true,
    stopsEdit: true,
  }));
  return (record) => {
    if (!examples.hasExample && paths.every((path) => path.isIn(record))) examples.add(record, paths[0].get(record));
  };
}
