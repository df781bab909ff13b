// JSON Schema ignores what it does not know, so a mistyped keyword would silently check nothing.

import type { Message } from "../../../base/failure";
import { editDistance } from "../../../base/spelling";
import type { Value } from "../../../json/value";
import { checksInSomeDraft, dialectOf, draftName } from "./dialect";
import type { Schema } from "./survey";

type Say = (severity: "note" | "warn", value: Value, message: Message) => void;

export function remarkOnUnknown({ unknown, resource: { dialect } }: Schema, say: Say): void {
  for (const [name, value] of unknown) {
    if (checksInSomeDraft(name)) {
      // A custom meta-schema has left its vocabulary out on purpose.
      if (dialectOf(dialect.draft).keywords.has(name)) continue;
      say("note", value, {
        text: `the keyword ${name} is ignored, since the schema is read as draft ${draftName(dialect.draft)}`,
        hint: "$schema names the draft",
      });
      continue;
    }
    const meant = [...dialect.keywords.keys()].find((keyword) => isSlipFor(name, keyword));
    if (meant)
      say("warn", value, { text: `the keyword ${name} is unknown, and ignored`, hint: `did you mean ${meant}?` });
  }
}

function isSlipFor(typed: string, keyword: string): boolean {
  return Math.abs(typed.length - keyword.length) <= 1 && editDistance(typed.toLowerCase(), keyword.toLowerCase()) <= 1;
}
