// The structures in memory that the kernel and its callers share. The kernel compiles this file too.
// Every field is 32 bits wide, and the values here are offsets in bytes.

/** What a scan learned about one record. One slot for each indexed name follows, holding its value's address or 0. */
export enum Row {
  Start = 0,
  End = 4,
  /** Line breaks between the start of the scan and the record. */
  Line = 8,
  Traits = 12,
  Slots = 16,
}

export enum Trait {
  None = 0,
  /** There is white space between the record's tokens. */
  Spaced = 1,
  Multiline = 2,
  /** The slots cannot be trusted: a name is repeated, only a walk can match one, or they were not filled. */
  IrregularNames = 4,
  /** Text stands before it on its line. */
  Prefixed = 8,
  /** It is the value of a member of its collection. */
  Member = 16,
  /** --keep-text made it of a line that is not JSON. */
  Text = 32,
  /** A name that has a slot is written with escapes. Read it from the row: a packed record loses it. */
  EscapedNames = 256,
}

/** A node of the tree of indexed names: the names wanted in one object. Its entries follow. */
export enum NameNode {
  /** Bit `length % 32` is set for each name, which turns most other names away at once. */
  Lengths = 0,
  Count = 4,
  Entries = 8,
}

export enum NameEntry {
  Length = 0,
  Text = 4,
  /** The offset of the name's slot in a row. */
  Slot = 8,
  /** The node for the value, or 0. */
  Child = 12,
  Size = 16,
}

/** Numbers the paths that have been seen in records. Its slots are a hash table of those numbers. */
export enum PlaceTable {
  Count = 0,
  SlotMask = 4,
  /** The address of the first Place. */
  Entries = 8,
  /** The room that is left for names. */
  NextText = 12,
  TextEnd = 16,
  /** Not 0 if a name with an escape is irregular. */
  RefusesEscapes = 20,
  Slots = 24,
}

export enum Place {
  Parent = 0,
  /** With its quotes. The elements of an array have the length 0. */
  Name = 4,
  Length = 8,
  /** The object that it was last a member of, which shows a repeated name. */
  LastObject = 12,
  /** The column that its leaves go into, or -1. */
  Column = 16,
  /** The places of the first member below it and of the member after it, when it was last met, or 0. */
  LikelyChild = 20,
  LikelyNext = 24,
  Size = 28,
}

/** Where the value of one column lies, in a row of a format with columns. */
export enum GridCell {
  Start = 0,
  End = 4,
  Size = 8,
}

/** How CSV or TSV is written. */
export enum Delimiting {
  Separator = 0,
  /** Four bytes that a cell cannot hold as they are. */
  Special = 4,
  /** Not 0 if such a cell goes into quotes. */
  HasQuotes = 8,
}

export enum Leaf {
  Place = 0,
  Start = 4,
  End = 8,
  Size = 12,
}

/** The room in which the members of objects are put in order. */
export enum Ordering {
  /** The scalars that may have another spelling. */
  Odds = 0,
  Members = 16384,
  Size = 32768,
}

export enum Member {
  /** The first four bytes of its name, as a number that sorts as they do. */
  Start = 0,
  /** Without its quotes. */
  Name = 4,
  Length = 8,
  /** Its end, if all of it can be copied as it stands. Otherwise the address of its value, negated. */
  Rest = 12,
  Size = 16,
}

/** Why leaves could not be listed. */
export enum Listing {
  IrregularNames = -1,
  TooManyLeaves = -2,
  TooManyPlaces = -3,
}

/** The kernel's own memory: the results of its last scan, its tables, and its guesses at names. */
export enum Workspace {
  Fault = 0,
  FaultAt = 4,
  Lines = 8,
  /** What a function has counted, such as the rows that it wrote. */
  Count = 12,
  /** The collection that a wrapper held, or 0. */
  Collection = 16,
  /** Keeps loads that only warm the cache from being optimised away. */
  Touched = 20,
  Shuffles = 64,
  Guesses = 2112,
  /** Doubles, from 10^0 to 10^22. */
  PowersOfTen = 18496,
  /** The shape of the time that is being read. */
  Shape = 18688,
  /** Integers of 64 bits, from 5^0 to 5^22. */
  PowersOfFive = 18752,
  /** A name without its escapes, and a vector more. */
  Name = 18944,
  /** For each guess, the text of a name with escapes. */
  EscapedTexts = 19456,
  /** The addresses of the splices of one record. */
  Splices = 52224,
  Size = 52288,
}

export enum ScanOption {
  None = 0,
  /** A line break inside a value is a fault. */
  SingleLine = 1,
  RefuseNonFinite = 2,
  /** A line that holds an array is a record, not a collection of them. */
  ArraysAreRecords = 4,
  /** Text may stand before the object on a line. */
  Prefixes = 8,
}

export enum Fault {
  None,
  ExpectedValue,
  ExpectedName,
  ExpectedColon,
  ExpectedCommaOrBrace,
  ExpectedCommaOrBracket,
  ExpectedDigit,
  ControlInString,
  BadEscape,
  NonFinite,
  TooDeep,
  // The kernel sees one value at a time. Its callers find the rest.
  TooLarge,
  TextAfterValue,
  NotACollection,
}

export enum Limit {
  Depth = 1024,
  RecordBytes = 268435456,
  /** A line up to this long is validated whole before it gives a record. */
  ShortLine = 65536,
  /** The kernel reads and writes whole vectors, so every region has this much to spare after its end. */
  Padding = 64,
  /** Those of one record, which are sorted by insertion. */
  Splices = 16,
  /** In bytes. A longer name with escapes is left to a walk. */
  EscapedName = 496,
}
