import { nameText } from "../../../../json/text";
import type { Value } from "../../../../json/value";
import { Ascii } from "../../../../kernel/ascii";
import { bytes } from "../../../../kernel/heap";
import { TextMatcher } from "../../../../query/scalars/text-matcher";

/** Past this many texts with the same first letter, decoding a string is quicker than comparing it with each. */
const MOST_COMPARED = 6;

/** Looks up strings in the heap, mostly without decoding them. */
export class StringTable<Entry> {
  private readonly byFirstByte = new Array<{ matcher: TextMatcher; entry: Entry }[] | undefined>(Ascii.FirstNonAscii);

  constructor(private readonly entries: ReadonlyMap<string, Entry>) {
    for (const [text, entry] of entries) {
      const first = text === "" ? Ascii.Quote : text.charCodeAt(0);
      if (first >= Ascii.FirstNonAscii) continue;
      this.byFirstByte[first] ??= [];
      this.byFirstByte[first].push({ matcher: new TextMatcher(text, false), entry });
    }
  }

  get(string: Value): Entry | undefined {
    const first = bytes[string + 1];
    if (first === Ascii.Backslash || first >= Ascii.FirstNonAscii) return this.entries.get(nameText(string));
    const candidates = this.byFirstByte[first];
    if (candidates === undefined) return undefined;
    if (candidates.length > MOST_COMPARED) return this.entries.get(nameText(string));
    for (let index = 0; index < candidates.length; index++) {
      if (candidates[index].matcher.matches(string)) return candidates[index].entry;
    }
    return undefined;
  }
}
