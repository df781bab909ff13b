// What the kernel's loops over a batch share with their callers. The kernel compiles this file too.
// The fields of a structure are offsets in bytes.

/** What a column holds in the place of a value's address. */
export enum Computed {
  Number = -1,
  Other = -2,
}

/** What a loop gives for a value that it leaves to the program. */
export enum Left {
  ToProgram = -1,
}

/** The arrays that give one missing element when elements are listed. */
export enum Listing {
  KeepsMissing = 1,
  KeepsEmpty = 2,
}

export enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
}

/** One key of a batch. */
export enum KeyRange {
  Start = 0,
  Length = 4,
  /** A KeySource. */
  Source = 8,
  Hash = 12,
  Size = 16,
}

export enum KeySource {
  /** The kernel cannot make this value's key, so the program must write it. */
  Odd = 0,
  String = -1,
  /** A number, a boolean or null. */
  Bare = -2,
  /** It was odd, and the kernel has written it anew. */
  Rewritten = -3,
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

/** The first byte of a sort key. */
export enum Rank {
  /** Ends a list, so that a shorter one comes first. */
  End,
  /** Only under `:version`. */
  Version,
  Number,
  Time,
  String,
  False,
  True,
  Array,
  Object,
  /** NaN, null and missing, which stay last when the order is reversed. */
  Last = 0xff,
}

export enum SortedNumber {
  /** The byte after the double in a number's sort key. It is one less or more for a number with more digits. */
  OnItsDouble = 1,
}

export enum SortOption {
  None = 0,
  Descending = 1,
  /** Numeric strings count as numbers. */
  Numeric = 2,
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
  /** Where the position of the next new key goes. */
  Firsts = 24,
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

/** A slot in a table of short values, which begins with the value's spelling. */
export enum ShortValue {
  /** The value's number plus one, or 0 if the slot is free. */
  Next = 16,
  Size = 32,
  Count = 512,
}

/** How many groups have their states in one page. */
export enum GroupPage {
  Bits = 12,
  Size = 4096,
}

/** How many numbers a group has had, and the least and the greatest. All are doubles. */
export enum Extent {
  Count = 0,
  Least = 8,
  Greatest = 16,
  Size = 24,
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
  /** A number that is more than its double. It is exported as Other. */
  LongNumber = -4,
}

export enum CellText {
  Empty = 0,
  /** The value is its number, as JavaScript writes that. */
  OfNumber = 1,
}

/** Where the texts of cells lie. */
export enum CellTexts {
  Start = 0,
  Used = 4,
  Capacity = 8,
  /** What the last text that needed new room asked for. */
  Wanted = 12,
  /** How often the kernel has gone back to a text that a cell had. */
  Visits = 16,
  Size = 20,
}

/** One of those texts, after the room that it has. */
export enum StoredText {
  Room = 0,
  Json = 4,
}

/** An exact sum, in three parts that are integers of 64 bits. */
export enum Sum {
  Wholes = 0,
  Millionths = 8,
  /** In units of 10^-22. */
  Fine = 16,
  /** Not 0 once it has a number that is no integer. */
  HasFraction = 24,
  /** Not 0 once it has any number. */
  HasNumber = 28,
  Size = 32,
}

/** What the kernel made of a value that may be a time. */
export enum TimeKind {
  /** Its shape is new, and the program must describe that. */
  Unknown,
  None,
  /** An epoch, or a time with an offset. */
  Absolute,
  /** What a clock showed, in the zone of --tz. */
  Local,
  /** What a clock showed, in a zone that it names. */
  Zoned,
  /** Only its decoded text can tell. */
  Odd,
}

/** The times that the kernel has read last, and all the shapes that it knows. */
export enum TimeState {
  /** A double. */
  Seconds = 0,
  Nanos = 8,
  /** The address of the last time's TimeShape. */
  Shape = 12,
  Shapes = 16,
  ShapeCount = 1024,
}

/** The text of a time with zeros for its digits, and what all times of that shape share. Each field is a byte. */
export enum TimeShape {
  Text = 0,
  Length = 64,
  /** A TimeKind. */
  Kind = 65,
  /** From 1, if it is a name. */
  Month = 66,
  /** 1 for AM, 2 for PM. */
  Half = 67,
  IsBehindUtc = 68,
  /** For each TimePart, where its digits begin and how many there are. */
  Parts = 70,
  Size = 88,
}

export enum TimePart {
  Year,
  Month,
  Day,
  Hour,
  Minute,
  Second,
  Fraction,
  OffsetHours,
  OffsetMinutes,
}

/** What is sorted: a key, and then a payload. */
export enum SortEntry {
  /** Of the whole entry. */
  Size = 0,
  KeyLength = 4,
  Key = 8,
}

/** The room that sorting takes. */
export enum SortWork {
  Fixed = 2048,
  PerEntry = 28,
}

/** The first few entries of one group, as a slot of a hash table. */
export enum GroupHeap {
  Group = 0,
  Count = 4,
  /** A HeapNode. */
  Top = 8,
  /** A copy of the top's, which spares most entries a look at that. */
  Word = 12,
  Size = 20,
}

/** Stands for a SortEntry in its GroupHeap. */
export enum HeapNode {
  Offset = 0,
  /** It is 0 once the entry has been dropped. */
  EntrySize = 4,
  Left = 8,
  Right = 12,
  Group = 16,
  /** The eight bytes of the key that follow the group. */
  Word = 20,
  Size = 28,
}

/** What each character below U+10000 turns into. The program works one out once the kernel has met it. */
export enum CharacterMap {
  /** How many characters the kernel has met since the program last looked, and those as UTF-16 units. */
  NewCount = 0,
  New = 4,
  MostNew = 1024,
  /** For each character a UTF-16 unit, or a Mapped. */
  Units = New + 2 * MostNew,
  Size = Units + 2 * 65536,
}

export enum Mapped {
  Unknown,
  /** It does not turn into one unit, whatever stands around it. */
  Irregular,
}

/** What values are compared with. */
export enum Sought {
  /** The address of a CharacterMap to skeletons. */
  Map = 0,
  /** Not 0 if there are too many texts to go through, so that any scalar is a candidate. */
  IsAnything = 4,
  NumberCount = 8,
  TextCount = 12,
  /** The doubles, and then each text's skeleton as a word for its length, its UTF-16 units and a zero unit. */
  Lists = 16,
}

/** What stands before the text of a packed record. The line and the index are big-endian doubles. */
export enum Packed {
  Traits = 0,
  Line = 1,
  Index = 9,
  Origin = 17,
  Header = 21,
}

/** The first byte of that header. The key and the prefix follow the header, as JSON. */
export enum PackedBit {
  Traits = 0x3f,
  HasKey = 0x40,
  HasPrefix = 0x80,
}

/** After those, each of these may stand before its JSON. No record begins with a comma or a colon. */
export enum PackedMark {
  Path = 0x2c,
  Lineage = 0x3a,
}

/** A record that the kernel is to pack. */
export enum ToPack {
  Start = 0,
  End = 4,
  /** As it will stand before the text. */
  Header = 8,
  Size = 32,
}

/** A member of the objects that `pick` writes. Those inside it follow it. */
export enum PickedMember {
  /** A Picking. */
  Role = 0,
  /** The offset of a slot in a row, or the address of a list with a value for each position. */
  Source = 4,
  /** Its name as JSON. */
  Label = 8,
  LabelEnd = 12,
  /** How far it is to the next member beside it. */
  Extent = 16,
  /** Not 0 if the members might stand in another order without it. */
  IsNeeded = 20,
  /** Not 0 if it is written under its label, however the record spells its name. */
  IsRenamed = 24,
  /** For an array: the index of the one element that is wanted, or -1 for all. */
  Index = 28,
  /** For an array: the NameNode of its elements, and room for the row of one. */
  Names = 32,
  Row = 36,
  RowSize = 40,
  Size = 44,
}

export enum Picking {
  Slot,
  List,
  /** An object of the members inside it. */
  Branch,
  /** An array. Each element gives an object of the members inside it, whose slots are those of the element's row. */
  Objects,
  /** The same, where each gives only the value of the last member. */
  Values,
  /** The slot of a dotted spelling. A record that has it is left to the program. */
  Obstacle,
}

/** One change to a member of each record. */
export enum Splice {
  /** A Splicing. */
  Action = 0,
  /** The offset of the member's slot in a row. */
  Slot = 4,
  /** A name as JSON. */
  Label = 8,
  LabelEnd = 12,
  Size = 16,
}

export enum Splicing {
  Remove,
  /** The label is the new name. */
  Rename,
  /** Gives it the record's new value. A record that lacks it gets it at its end if there is a label, or else is left. */
  Set,
  /** The same, but a record in which it is a string is left. */
  SetUnlessString,
  /** A record that has it is left. */
  Obstacle,
}
