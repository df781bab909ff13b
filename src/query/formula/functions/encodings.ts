import { isUtf8 } from "node:buffer";
import { loadCrypto } from "../../../base/libraries";
import { parseJson } from "../../../json/literal";
import { MISSING } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { encode } from "../../../kernel/utf8";
import { type Datum, rawDatum, Wrong } from "../values/datum";
import { jsonOf, textOf } from "../values/writing";
import { anything, type FunctionEntry, scalar, text, word } from "./entry";

const scratch = new Builder();

/** Bytes of the input that were not UTF-8 come back as they were. */
function bytesOf(s: string): Buffer {
  const buffer = Buffer.allocUnsafe(Buffer.byteLength(s));
  return buffer.subarray(0, encode(s, buffer, 0));
}

function fromBase64(s: string): Datum | Wrong {
  const digits = s.replace(/\s/g, "").replace(/==?$/, "");
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) return new Wrong(s, "s must be base64");
  const decoded = Buffer.from(digits, "base64");
  return isUtf8(decoded) ? decoded.toString() : new Wrong(s, "s must hold UTF-8 text, not other bytes");
}

function withUriCodec(codec: (s: string) => string, s: string, hint: string): Datum | Wrong {
  try {
    return codec(s);
  } catch {
    return new Wrong(s, hint);
  }
}

export function encodingFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "toJSON",
      help: "the value as compact JSON text",
      parameters: [anything("x")],
      apply: ([x]) => jsonOf(x),
    }),
    scalar({
      name: "fromJSON",
      help: "the value that a JSON text holds",
      parameters: [text("s")],
      reusesBytes: true,
      apply([s]) {
        const value = parseJson(s, scratch);
        return value === MISSING ? new Wrong(s, "s must hold one JSON value") : rawDatum(value);
      },
    }),
    scalar({
      name: "toBase64",
      help: "the text in base64",
      parameters: [word("s")],
      apply: ([s]) => bytesOf(s).toString("base64"),
    }),
    scalar({
      name: "fromBase64",
      help: "the text that base64 holds, in either alphabet",
      parameters: [text("s")],
      apply: ([s]) => fromBase64(s),
    }),
    scalar({
      name: "urlEncode",
      help: "the text with percent escapes, for a part of a URL",
      parameters: [word("s")],
      apply: ([s]) => withUriCodec(encodeURIComponent, s, "s must be valid Unicode"),
    }),
    scalar({
      name: "urlDecode",
      help: "the text with its percent escapes read",
      parameters: [text("s")],
      apply: ([s]) => withUriCodec(decodeURIComponent, s, "each % must begin an escape of UTF-8"),
    }),
    scalar({
      name: "shellQuote",
      help: "the text in quotes, as one word of a POSIX shell",
      parameters: [anything("s")],
      apply([x]) {
        const s = textOf(x);
        return s.includes("\0") ? new Wrong(x, "no word of a shell can hold a NUL") : `'${s.replaceAll("'", "'\\''")}'`;
      },
    }),
    scalar({
      name: "sha256",
      help: "the SHA-256 of the text, in hex",
      parameters: [word("s")],
      apply: ([s]) => loadCrypto().hash("sha256", s.isWellFormed() ? s : bytesOf(s)),
    }),
  ];
}
