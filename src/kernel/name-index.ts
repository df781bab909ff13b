import { allocateForGood, bytes, words } from "./heap";
import { NameEntry, NameNode, Row } from "./layout";
import { ALL_LENGTHS, Wanted } from "./letter-case";
import { encode } from "./utf8";

/** Past this, rows would outgrow the records. The paths that find no room are walked. */
const MAX_SLOTS = 500;

interface Entry {
  readonly slot: number;
  readonly children: Map<string, Entry>;
  wanted: Wanted | 0;
}

export interface IndexedName {
  readonly slot: number;
  /** The slots of the objects around it. */
  readonly ancestors: readonly number[];
  /** The NameNode for its own members, or 0. */
  readonly node: number;
}

/** Gives out slots in the kernel's rows. */
export interface Slots {
  /** Names match in any letter case, and must be ASCII. */
  readonly ignoresCase: boolean;
  readonly isFull: boolean;
  /** The offset in each row of the slot for the value under these nested names. */
  slotFor(names: readonly string[]): number;
}

/** The kernel's guesses point at nodes, so a node is never released. One with the same contents is used again. */
const writtenNodes = new Map<string, number>();

/** The names that a plan reads. The kernel notes where their values are while it validates each record. */
export class NameIndex implements Slots {
  readonly ignoresCase = false;
  private readonly top = new Map<string, Entry>();
  /** A whole number of vectors, which is how the kernel clears a row. */
  rowSize: number = Row.Slots;
  /** Some name is wanted in any letter case, so one member may stand for several. */
  hasAnyCase = false;
  private slots = 0;
  private written: number | undefined;
  private entries: IndexedName[] | undefined;

  get isFull(): boolean {
    return this.slots >= MAX_SLOTS;
  }

  /** The same index, for the paths of a command with -i. */
  inAnyCase(): Slots {
    const isFull = () => this.isFull;
    const inLowerCase = (names: readonly string[]) => names.map((name) => name.toLowerCase());
    return {
      ignoresCase: true,
      get isFull() {
        return isFull();
      },
      slotFor: (names) => this.slotFor(inLowerCase(names), Wanted.InAnyCase),
    };
  }

  slotFor(names: readonly string[], wanted = Wanted.Exactly): number {
    this.hasAnyCase ||= wanted === Wanted.InAnyCase;
    let level = this.top;
    // No names lead to the record itself.
    let slot: number = Row.Start;
    for (const name of names) {
      const entry: Entry = level.get(name) ?? { slot: Row.Slots + 4 * this.slots++, children: new Map(), wanted: 0 };
      entry.wanted |= wanted;
      level.set(name, entry);
      [slot, level] = [entry.slot, entry.children];
    }
    this.written = this.entries = undefined;
    this.rowSize = Row.Slots + Math.ceil(this.slots / 4) * 16;
    return slot;
  }

  /** The record itself, as if it were a name. */
  get whole(): IndexedName {
    return { slot: Row.Start, ancestors: [], node: this.root };
  }

  entryAt(slot: number | undefined): IndexedName | undefined {
    this.entries ??= flatten(this.top, []);
    return this.entries.find((entry) => entry.slot === slot);
  }

  /** The address of the top NameNode, or 0 if no name is wanted. */
  get root(): number {
    this.written ??= nodeFor(this.top);
    return this.written;
  }
}

function flatten(level: Map<string, Entry>, ancestors: readonly number[]): IndexedName[] {
  return [...level.values()].flatMap(({ slot, children }) => [
    { slot, ancestors, node: nodeFor(children) },
    ...flatten(children, [...ancestors, slot]),
  ]);
}

function nodeFor(level: Map<string, Entry>): number {
  if (level.size === 0) return 0;
  const ignoresCase = [...level.values()].some(({ wanted }) => wanted & Wanted.InAnyCase);
  const entries = [...level].map(([name, { slot, children, wanted }]) => {
    return { name, slot, child: nodeFor(children), flags: ignoresCase ? wanted : 0 };
  });
  const contents = JSON.stringify(entries);
  const node = writtenNodes.get(contents) ?? writeNode(entries);
  writtenNodes.set(contents, node);
  return node;
}

function writeNode(entries: readonly { name: string; slot: number; child: number; flags: number }[]): number {
  const node = allocateForGood(NameNode.Entries + entries.length * NameEntry.Size);
  let lengths = 0;
  for (const [index, { name, slot, child, flags }] of entries.entries()) {
    const text = allocateForGood(Buffer.byteLength(name));
    const length = encode(name, bytes, text) - text;
    const entry = node + NameNode.Entries + index * NameEntry.Size;
    lengths |= flags ? ALL_LENGTHS : 1 << length;
    words[(entry + NameEntry.Length) >> 2] = length | flags;
    words[(entry + NameEntry.Text) >> 2] = text;
    words[(entry + NameEntry.Slot) >> 2] = slot;
    words[(entry + NameEntry.Child) >> 2] = child;
  }
  words[(node + NameNode.Lengths) >> 2] = lengths;
  words[(node + NameNode.Count) >> 2] = entries.length;
  return node;
}
