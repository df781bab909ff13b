// What the kernel's search for text shares with its callers. The kernel compiles this file too.

/** A list of texts to search for. They are printable ASCII, without quotes or backslashes. Offsets are in bytes. */
export enum NeedleList {
  Count = 0,
  /** Ascii.CaseBit if letter case is ignored, and then the texts are in lower case. Otherwise 0. */
  CaseBit = 4,
  /** 0x80 if a character beyond ASCII may stand for one of theirs. Otherwise 0. */
  ForeignBit = 8,
  /** The letter of an escape beside `\u` that may stand for one of their characters, or else `u`. */
  Escape = 12,
  /** For each text, one byte of length and then the text. */
  Texts = 16,
}

/** Whether JSON, once it is unescaped and normalised, holds one of the texts. If it surely does, the text's address. */
export enum Sighting {
  Absent,
  /** Only decoding can tell. */
  Unsure,
}
