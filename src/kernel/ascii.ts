// The bytes that JSON's grammar names. The kernel compiles this file too.

export enum Ascii {
  Tab = 0x09,
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Escape = 0x1b,
  RecordSeparator = 0x1e,
  Space = 0x20,
  Quote = 0x22,
  Star = 0x2a,
  Apostrophe = 0x27,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Equals = 0x3d,
  At = 0x40,
  Question = 0x3f,
  UpperA = 0x41,
  UpperT = 0x54,
  UpperZ = 0x5a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  LowerA = 0x61,
  LowerB = 0x62,
  LowerE = 0x65,
  LowerF = 0x66,
  LowerN = 0x6e,
  LowerR = 0x72,
  LowerT = 0x74,
  LowerU = 0x75,
  LowerV = 0x76,
  LowerX = 0x78,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  /** Set in a lower-case letter and in a brace; clear in its capital and in the matching bracket. */
  CaseBit = LowerA - UpperA,
  FirstNonAscii = 0x80,
}

/** A brace or a bracket that opens. */
export function isOpener(byte: Ascii): boolean {
  return (byte | Ascii.CaseBit) === Ascii.OpenBrace;
}

export function isCloser(byte: Ascii): boolean {
  return (byte | Ascii.CaseBit) === Ascii.CloseBrace;
}

/** The length of `\u0041`. */
export const LONGEST_ESCAPE = 6;
