import { allocateForGood, bytes, words } from "./heap";
import { NameEntry, NameNode, Row } from "./layout";
import { encode } from "./utf8";

/** Past this, rows would outgrow the records. The paths that find no room are walked. */
const MAX_SLOTS = 500;

interface Entry {
  readonly slot: number;
  readonly children: Map<string, Entry>;
}

/** The kernel's guesses point at nodes, so a node is never released. One with the same contents is used again. */
const writtenNodes = new Map<string, number>();

/** The names that a plan reads. The kernel notes where their values are while it validates each record. */
export class NameIndex {
  private readonly top = new Map<string, Entry>();
  private slots = 0;
  private written: number | undefined;

  get isFull(): boolean {
    return this.slots >= MAX_SLOTS;
  }

  /** The offset in each row of the slot for the value under these nested names. */
  slotFor(names: readonly string[]): number {
    let level = this.top;
    let slot = 0;
    for (const name of names) {
      const entry = level.get(name) ?? { slot: Row.Slots + 4 * this.slots++, children: new Map() };
      level.set(name, entry);
      [slot, level] = [entry.slot, entry.children];
    }
    this.written = undefined;
    return slot;
  }

  /** A whole number of vectors, which is how the kernel clears a row. */
  get rowSize(): number {
    return Row.Slots + Math.ceil(this.slots / 4) * 16;
  }

  /** The address of the top NameNode, or 0 if no name is wanted. */
  get root(): number {
    this.written ??= nodeFor(this.top);
    return this.written;
  }
}

function nodeFor(level: Map<string, Entry>): number {
  if (level.size === 0) return 0;
  const entries = [...level].map(([name, { slot, children }]) => ({ name, slot, child: nodeFor(children) }));
  const contents = JSON.stringify(entries);
  const node = writtenNodes.get(contents) ?? writeNode(entries);
  writtenNodes.set(contents, node);
  return node;
}

function writeNode(entries: readonly { name: string; slot: number; child: number }[]): number {
  const node = allocateForGood(NameNode.Entries + entries.length * NameEntry.Size);
  let lengths = 0;
  for (const [index, { name, slot, child }] of entries.entries()) {
    const text = allocateForGood(Buffer.byteLength(name));
    const length = encode(name, bytes, text) - text;
    const entry = node + NameNode.Entries + index * NameEntry.Size;
    lengths |= 1 << length;
    words[(entry + NameEntry.Length) >> 2] = length;
    words[(entry + NameEntry.Text) >> 2] = text;
    words[(entry + NameEntry.Slot) >> 2] = slot;
    words[(entry + NameEntry.Child) >> 2] = child;
  }
  words[(node + NameNode.Lengths) >> 2] = lengths;
  words[(node + NameNode.Count) >> 2] = entries.length;
  return node;
}
