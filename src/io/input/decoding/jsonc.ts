// Makes JSON of JSONC by overwriting comments and trailing commas with tabs. Every other byte keeps its place, so
// escapes and digits survive and faults have their true line and column, which a parser's tokens would not give.

import { resolve } from "node:path";
import { Failure } from "../../../base/failure";
import { Ascii, isCloser, isOpener } from "../../../kernel/ascii";
import { isContinuation } from "../../../kernel/utf8";
import type { Pieces } from "../streams/pieces";

enum State {
  Json,
  String,
  Escape,
  /** After a slash, which the next byte may make a comment. */
  Slash,
  LineComment,
  BlockComment,
  BlockCommentStar,
}

const NONE = -1;

class Blanker {
  state = State.Json;
  private output = Buffer.alloc(0);
  private length = 0;
  /** Where in the output a comma stands that the next token may show to be trailing. */
  private comma = NONE;
  private lastToken = 0;

  constructor(
    private readonly onComment: () => void,
    private readonly keepsOffsets: boolean,
  ) {}

  /** Returns the bytes that are settled. */
  push(piece: Buffer): Buffer {
    if (this.length + piece.length > this.output.length) {
      this.output = Buffer.concat([this.output.subarray(0, this.length)], 2 * (this.length + piece.length));
    }
    for (const byte of piece) this.take(byte);
    const unsettled = this.state === State.Slash ? this.length - 1 : this.length;
    return this.giveUpTo(this.comma === NONE ? unsettled : this.comma);
  }

  giveUpTo(end = this.length): Buffer {
    const settled = Buffer.from(this.output.subarray(0, end));
    if (end > 0) this.output.copyWithin(0, end, this.length);
    this.length -= end;
    if (this.comma !== NONE) this.comma -= end;
    return settled;
  }

  private take(byte: number): void {
    const isLineBreak = byte === Ascii.LineFeed || byte === Ascii.CarriageReturn;
    if (this.state >= State.LineComment) {
      if (this.keepsOffsets || !isContinuation(byte)) this.output[this.length++] = isLineBreak ? byte : Ascii.Tab;
      this.state = this.stateInComment(byte, isLineBreak);
    } else if (this.state === State.Slash && (byte === Ascii.Slash || byte === Ascii.Star)) {
      this.output[this.length - 1] = Ascii.Tab;
      this.output[this.length++] = Ascii.Tab;
      this.state = byte === Ascii.Slash ? State.LineComment : State.BlockComment;
      this.onComment();
    } else {
      if (this.state === State.Escape) this.state = State.String;
      else if (this.state !== State.String) this.takeToken(byte);
      else if (byte === Ascii.Backslash) this.state = State.Escape;
      else if (byte === Ascii.Quote || isLineBreak) this.state = State.Json;
      this.output[this.length++] = byte;
    }
  }

  private stateInComment(byte: number, isLineBreak: boolean): State {
    if (this.state === State.LineComment) return isLineBreak ? State.Json : State.LineComment;
    if (this.state === State.BlockCommentStar && byte === Ascii.Slash) return State.Json;
    return byte === Ascii.Star ? State.BlockCommentStar : State.BlockComment;
  }

  private takeToken(byte: number): void {
    this.state = byte === Ascii.Quote ? State.String : byte === Ascii.Slash ? State.Slash : State.Json;
    if (byte <= Ascii.Space || byte === Ascii.Slash) return;
    if (this.comma !== NONE && isCloser(byte)) this.output[this.comma] = Ascii.Tab;
    const followsValue = !isOpener(this.lastToken) && this.lastToken !== Ascii.Comma;
    this.comma = byte === Ascii.Comma && followsValue ? this.length : NONE;
    this.lastToken = byte;
  }
}

/** A character in a comment becomes one tab, which keeps the columns. With `keepsOffsets` each of its bytes does. */
export async function* blankComments(pieces: Pieces, onComment = () => {}, keepsOffsets = false): Pieces {
  const blanker = new Blanker(onComment, keepsOffsets);
  for await (const piece of pieces) yield blanker.push(piece);
  yield blanker.giveUpTo();
  if (blanker.state >= State.BlockComment) throw new Failure("the input is cut off inside a /* comment");
}

const COMMENTED_NAME = /(^|[\\/])([tj]sconfig[^\\/]*|\.?devcontainer)\.json$/i;
const IN_VSCODE = /[\\/]\.vscode[\\/](.*[\\/])?[^\\/]*\.(json|code-snippets)$/i;

/** Whether the programs that own a file of this name allow comments in it. */
export function isCommentedByCustom(name: string): boolean {
  return COMMENTED_NAME.test(name) || IN_VSCODE.test(resolve(name));
}
