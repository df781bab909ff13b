// The structures with which the kernel finds groups and updates them. The kernel compiles this file too.
// The values here are offsets in bytes.

/** One key of a batch. */
export enum KeyRange {
  Start = 0,
  Length = 4,
  /** 1 if the value is not its own key, which the program must then write. */
  IsOdd = 8,
  Hash = 12,
  Size = 16,
}

/** What makes the key of a value. */
export enum KeyForm {
  /** A string without its quotes. */
  Name,
  /** The value as JavaScript would write it. */
  Identity,
  /** The value as it is written. */
  Spelling,
}

/** A hash table with open addressing. */
export enum HashHeader {
  Slots = 0,
  Mask = 4,
  Seed = 8,
  Count = 12,
  /** The address of each entry, by its number. */
  Entries = 16,
  /** Where the next entry goes, or 0 if the table takes no more. */
  Free = 20,
  /** Keeps loads that only warm the cache from being optimised away. */
  Touched = 24,
  Size = 28,
}

export enum HashSlot {
  Hash = 0,
  Entry = 4,
  Size = 8,
}

/** The key stands between quotes, so that a name can be read as a string where it lies. */
export enum HashEntry {
  Number = 0,
  Length = 4,
  Key = 9,
  /** The most that an entry takes beside its key. */
  Overhead = 13,
}

/** The value that an aggregate has chosen for a group. */
export enum Cell {
  Number = 0,
  /** The nanoseconds of a time, or a CellForm. */
  Tag = 8,
  /** Where its JSON is, or a CellText. */
  Text = 12,
  Size = 16,
}

/** Exported states hold these, so they must not change. */
export enum CellForm {
  Number = -1,
  Other = -2,
  /** A string without escapes, which is in the order of its bytes. */
  Text = -3,
}

export enum CellText {
  Empty = 0,
  /** The value is its number, as JavaScript writes that. */
  OfNumber = 1,
}
