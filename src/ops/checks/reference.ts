import { Failure, UsageError } from "../../base/failure";
import { isNil, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { showValue } from "../../query/findings/finding";
import { appendIdentity } from "../../query/keys/identity";
import { StageScope } from "../../query/stage-scope";
import { findOutsideBrackets } from "../../query/syntax/splitting";
import { KeyTable } from "../../tables/key-table";
import type { Context } from "../command";
import type { Examiner } from "./examiner";

function splitReference(text: string): { own: string; file: string; theirs: string } {
  const equals = findOutsideBrackets(text, (at) => text[at] === "=");
  // The last colon, because a URL has one too.
  const colon = findOutsideBrackets(
    text,
    (at) => text[at] === ":" && findOutsideBrackets(text, (later) => text[later] === ":", at + 1) === -1,
  );
  if (equals < 1 || colon <= equals + 1 || colon === text.length - 1) {
    throw new UsageError(`--in needs PATH=FILE:PATH, not ${text}`, "write it as --in userId=users.json:id");
  }
  return { own: text.slice(0, equals), file: text.slice(equals + 1, colon), theirs: text.slice(colon + 1) };
}

/** The rule that every value at a path occurs in another file. */
export function referenceExaminer(text: string, locate: (file: string) => string, context: Context): Examiner {
  const { own, file, theirs } = splitReference(text);
  const path = context.scope.selector(own);
  const theirScope = new StageScope(undefined, context.scope.ignoreCase);
  const theirPath = theirScope.path(theirs);
  const [known, key] = [new KeyTable(), new Builder()];
  let stranger = MISSING;

  const isStranger = (value: Value) => !isNil(value) && !known.has(appendIdentity(key.clear(), value).start, key.end);
  return {
    needsOrder: true,
    async prepare() {
      await context.readRecords(locate(file), (record) => {
        theirScope.observe(record);
        for (const value of theirPath.all(record)) known.add(appendIdentity(key.clear(), value).start, key.end);
      });
      const [absence] = theirScope.findings(true);
      if (absence) throw new Failure(`in ${file}, ${absence.text}`, { hint: absence.hint });
    },
    passes(record) {
      stranger = (path.isSingle ? [path.get(record)] : path.all(record)).find(isStranger) ?? MISSING;
      return stranger === MISSING;
    },
    explain: () => `found ${showValue(stranger)}, which is not among ${theirs} in ${file}`,
  };
}
