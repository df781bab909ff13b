import { Failure } from "../../base/failure";
import { Ascii } from "../../kernel/ascii";
import type { Journal } from "./journal";
import type { Change, JournalEntry, KeptRun, RecordPlace } from "./journal-tapes";
import { Style } from "./layout/style";
import { hasComment, isBreak } from "./layout/syntax";
import { Fate, ListEditor, type Revision } from "./list-editor";
import { PatchReader, type PatchWriter, patched } from "./patches";
import { Reviser, Sources } from "./reviser";
import type { Text } from "./storage";

export interface JsonDialect {
  readonly hasComments: boolean;
  /** Its records are those that --at leads to. */
  readonly hasWrapper: boolean;
  /** A record may have colour codes between its tokens. */
  readonly isLenient: boolean;
  /** The file must stay one document, so a lone record that becomes none or several becomes an array. */
  readonly isOneDocument: boolean;
}

const CROSSING = "values would move from one collection in it to another";

interface Collection {
  /** The index of its first record, and that after its last. */
  readonly first: number;
  readonly end: number;
  readonly isObject: boolean;
  readonly style: Style;
  readonly editor: ListEditor;
}

/** Makes the patches for a file from the journal of its run, one collection after the other. */
export class Replay {
  private readonly placeOf: (index: number) => RecordPlace;
  private readonly entries: Iterable<JournalEntry>;
  private readonly result: Text;
  private readonly patches: Text;
  private readonly sources: Sources | undefined;
  private readonly reviser: Reviser;
  private readonly becomesArray: boolean;
  private current: Collection | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly text: Text,
    private readonly dialect: JsonDialect,
    private readonly writer: PatchWriter,
  ) {
    ({ placeOf: this.placeOf, entries: this.entries, result: this.result, patches: this.patches } = journal.open());
    this.sources = dialect.hasComments && hasComment(text, 0, text.size) ? new Sources(text, this.placeOf) : undefined;
    this.reviser = new Reviser(text, this.result, this.sources);
    const isLone = journal.records === 1 && this.placeOf(0).collection < 0;
    this.becomesArray = dialect.isOneDocument && isLone && journal.results !== 1;
  }

  run(): void {
    const { journal, text } = this;
    const { patch } = this.writer;
    if (journal.records === 0) {
      if (journal.results > 0) throw refusal("it has no record beside which new ones could go");
      return;
    }
    if (this.becomesArray && journal.results === 0) {
      patch(this.placeOf(0).start, this.placeOf(0).end, "[]");
      return;
    }
    if (this.becomesArray) patch(this.placeOf(0).start, this.placeOf(0).start, "[");
    for (const entry of this.entries) this.apply(entry);
    this.turnTo(journal.records - 1).editor.end();
    if (!this.becomesArray) return;
    const { newline } = new Style(text);
    patch(text.size, text.size, `${isBreak(text.at(text.size - 1)) ? "" : newline}]${newline}`);
  }

  private apply(entry: JournalEntry): void {
    const { reviser } = this;
    this.sources?.forget();
    const collection = entry.kind === "new" ? this.homeOfNew() : this.turnTo(entry.index);
    const { first, editor, style, isObject } = collection;
    if (entry.kind === "run") this.keepRun(entry, collection);
    else if (entry.kind === "changed") editor.keep(entry.index - first, this.revision(entry, style));
    else if (isObject)
      throw refusal("its records are the members of an object, and the result has more records than names");
    else if (entry.kind === "new")
      editor.add((indent) => reviser.write(entry.value, style, indent), reviser.commentsOf(entry.value.lineage));
    else {
      const { start, end } = this.placeOf(entry.index);
      editor.add(() => patched(this.text, start, end, this.revision(entry, style)));
    }
  }

  private keepRun(run: KeptRun, { first, editor }: Collection): void {
    const patches = new PatchReader(this.patches, run.patches);
    const revisionOf =
      (position: number): Revision =>
      (patch) => {
        if (patches.isDone || patches.start >= this.placeOf(first + position).end) return;
        patch(patches.start, patches.end, patches.replacement);
        patches.next();
      };
    editor.keepAll(run.index - first, run.count, revisionOf, () => this.writer.addAll(patches));
  }

  private revision({ index, value }: Change, style: Style): Revision {
    const place = this.placeOf(index);
    const isColoured = this.dialect.isLenient && this.text.slice(place.valueStart, place.end).includes("\x1b");
    if (!place.isCompact && !isColoured) return (patch) => this.reviser.revise(place, value, style, patch);
    return (patch) => patch(place.valueStart, place.end, this.result.slice(value.valueStart, value.end));
  }

  /** The collection for records that a command has made, which may hold values of any that it was given. */
  private homeOfNew(): Collection {
    if (this.current) return this.current;
    const { journal, dialect } = this;
    const first = this.turnTo(0);
    for (let index = first.end; dialect.hasWrapper && index < journal.records; index++) {
      if (!journal.pinned.has(index)) throw refusal(CROSSING);
    }
    return first;
  }

  /** Ends the collections before the one that has this record. */
  private turnTo(index: number): Collection {
    this.current ??= this.collectionFrom(0);
    if (index < this.current.first) throw refusal(CROSSING);
    while (index >= this.current.end) {
      this.current.editor.end();
      this.current = this.collectionFrom(this.current.end);
    }
    return this.current;
  }

  private collectionFrom(first: number): Collection {
    const { text, placeOf } = this;
    const { kept, pinned } = this.journal;
    const firstPlace = placeOf(first);
    const opener = firstPlace.collection;
    const end = this.endOfCollection(first, opener);
    const start = opener >= 0 ? opener + 1 : first === 0 ? 0 : placeOf(first - 1).end;
    const style = new Style(text, Math.max(opener, 0), text.size, [firstPlace]);
    const list = {
      text,
      style,
      start: this.becomesArray ? firstPlace.start : start,
      hasComments: this.dialect.hasComments,
      hasCommas: opener >= 0 || this.becomesArray,
      length: end - first,
      item: (position: number) => placeOf(first + position),
      fate: (position: number) =>
        kept.has(first + position) ? Fate.Kept : pinned.has(first + position) ? Fate.Pinned : Fate.Dropped,
    };
    return {
      first,
      end,
      style,
      isObject: text.at(opener) === Ascii.OpenBrace,
      editor: new ListEditor(list, this.writer.patch),
    };
  }

  /** Takes ever longer strides, and then ever shorter ones, so that it suits both a small collection and a vast one. */
  private endOfCollection(first: number, opener: number): number {
    const isInside = (index: number) => index < this.journal.records && this.placeOf(index).collection === opener;
    let [last, stride] = [first, 1];
    for (; isInside(last + stride); stride *= 2) last += stride;
    for (stride /= 2; stride >= 1; stride /= 2) if (isInside(last + stride)) last += stride;
    return last + 1;
  }
}

/** The result is valid, but does not fit into the file's structure. */
export class DoesNotFit extends Failure {}

function refusal(reason: string): DoesNotFit {
  return new DoesNotFit(`the file cannot be edited, because ${reason}`, { hint: "write the result to another file" });
}
