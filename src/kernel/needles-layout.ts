// What the kernel's search for text shares with its callers. The kernel compiles this file too.

/** A list of texts to search for. They have no character that JSON must escape. Offsets are in bytes. */
export enum NeedleList {
  Count = 0,
  /** Ascii.CaseBit if letter case is ignored, and then the texts are in lower case. Otherwise 0. */
  CaseBit = 4,
  /** 0x80 if a character beyond ASCII may stand for one of theirs. Otherwise 0. */
  ForeignBit = 8,
  /** The letter of an escape beside `\u` that may stand for one of their characters, or else `u`. */
  Escape = 12,
  /** 0 if the texts are ASCII. Otherwise they are listed both in UTF-8 and escaped, and this is the address of Inert. */
  Inert = 16,
  /** Not 0 if a text counts also with colour codes inside it. */
  SeesThroughColours = 20,
  /** For each text, one byte of length and then the text. */
  Texts = 24,
}

/** The characters that normalisation leaves alone. */
export enum Inert {
  /** A vector with a bit for each byte from 0xc0, which is set if that may begin a character that is not inert. */
  DoubtfulLeads = 0,
  /** A byte for each UTF-16 unit, which is 1 if that is inert. */
  Units = 16,
  Size = 65552,
}

/** Whether JSON, once it is unescaped and normalised, holds one of the texts. If it surely does, the text's address. */
export enum Sighting {
  Absent,
  /** Only decoding can tell. */
  Unsure,
}
