// Writes valid JSON with a line for each member and element, or on one line with a space after each comma and colon.

import { Ascii } from "../ascii";
import { copy } from "./copy";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { skipBlanks } from "./structure";

/**
 * `margin` holds a line break of `breakLength` bytes and then the indentation, `step` bytes for each level, up to
 * `marginEnd`. An empty one keeps all on one line. Returns the end of the copy, or 0 if the margin is too short or the copy would pass `limit`.
 */
export function indent(
  start: i32,
  end: i32,
  target: i32,
  limit: i32,
  margin: i32,
  marginEnd: i32,
  breakLength: i32,
  step: i32,
): i32 {
  let written = target;
  let lineStart = margin + breakLength;
  for (let at = start; at < end; ) {
    // No token grows by more than a margin.
    if (lineStart + step > marginEnd || written + (lineStart + step - margin) + (end - at) >= limit) return 0;
    const byte = byteAt(at);
    const bracket = byte | Ascii.CaseBit;
    if (byte <= Ascii.Space) at++;
    else if (byte === Ascii.Comma && marginEnd > margin) {
      store<u8>(written, byte);
      written = inline.always(copy(margin, lineStart, written + 1));
      at++;
    } else if (byte === Ascii.Colon || byte === Ascii.Comma) {
      store<u16>(written, byte | (Ascii.Space << 8));
      written += 2;
      at++;
    } else if (bracket === Ascii.OpenBrace) {
      store<u8>(written++, byte);
      at = skipBlanks(at + 1);
      if ((byteAt(at) | Ascii.CaseBit) === Ascii.CloseBrace) store<u8>(written++, byteAt(at++));
      else {
        lineStart += step;
        written = copy(margin, lineStart, written);
      }
    } else if (bracket === Ascii.CloseBrace) {
      lineStart -= step;
      written = copy(margin, lineStart, written);
      store<u8>(written++, byteAt(at++));
    } else {
      const valueEnd = inline.always(endOf(at));
      written = inline.always(copy(at, valueEnd, written));
      at = valueEnd;
    }
  }
  return written;
}
