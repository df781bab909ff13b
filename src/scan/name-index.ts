import { Builder } from "./builder";
import { words } from "./heap";
import { NameEntry, NameNode, Row } from "./layout";

interface Entry {
  readonly slot: number;
  readonly children: Map<string, Entry>;
}

/** The names that a plan reads. The kernel notes where their values are while it validates each record. */
export class NameIndex {
  private readonly top = new Map<string, Entry>();
  private slots = 0;
  private compiled: number | undefined;

  /** The offset in each row of the slot for the value under these nested names. */
  slotFor(names: readonly string[]): number {
    let level = this.top;
    let slot = 0;
    for (const name of names) {
      const entry = level.get(name) ?? { slot: Row.Slots + 4 * this.slots++, children: new Map() };
      level.set(name, entry);
      [slot, level] = [entry.slot, entry.children];
    }
    this.compiled = undefined;
    return slot;
  }

  /** A whole number of vectors, which is how the kernel clears a row. */
  get rowSize(): number {
    return Row.Slots + Math.ceil(this.slots / 4) * 16;
  }

  /** The address of the top NameNode, or 0 if no name is wanted. */
  get root(): number {
    this.compiled ??= writeNode(this.top);
    return this.compiled;
  }
}

function writeNode(entries: Map<string, Entry>): number {
  if (entries.size === 0) return 0;
  const node = new Builder(NameNode.Entries + entries.size * NameEntry.Size).start;
  let lengths = 0;
  let at = node + NameNode.Entries;
  for (const [name, { slot, children }] of entries) {
    const text = new Builder(name.length).text(name);
    const child = writeNode(children);
    lengths |= 1 << text.length;
    words[(at + NameEntry.Length) >> 2] = text.length;
    words[(at + NameEntry.Text) >> 2] = text.start;
    words[(at + NameEntry.Slot) >> 2] = slot;
    words[(at + NameEntry.Child) >> 2] = child;
    at += NameEntry.Size;
  }
  words[(node + NameNode.Lengths) >> 2] = lengths;
  words[(node + NameNode.Count) >> 2] = entries.size;
  return node;
}
