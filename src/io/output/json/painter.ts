import { codesOf } from "../../../base/palette";
import { escapeControls } from "../../../base/wording";
import { sourceOf, type Value } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { kernel } from "../../../kernel/heap";
import type { JsonStyle } from "./style";

/** Appends the token from `start` to `end` in its colour. */
export type Painter = (target: Builder, start: Value, end: number) => void;

export type Painters = Record<"name" | "string" | "number" | "word", Painter>;

const copy: Painter = (target, start, end) => target.copy(start, end);

export function paintersOf({ palette, isForTerminal }: JsonStyle): Painters {
  const painterOf = (role: keyof Painters): Painter => {
    if (!isForTerminal) return copy;
    const codes = codesOf(palette[role]);
    const [before, after] = [new Builder().text(codes.before), new Builder().text(codes.after)];
    return (target, start, end) => {
      target.append(before);
      if (kernel.findUnprintable(start, end) === end) target.copy(start, end);
      else target.text(escapeControls(sourceOf(start)));
      target.append(after);
    };
  };
  return { name: painterOf("name"), string: painterOf("string"), number: painterOf("number"), word: painterOf("word") };
}
