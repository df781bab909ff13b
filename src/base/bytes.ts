/** Up to this length a loop copies sooner than a view can be made. */
const SHORT = 32;

/** Returns the end of the copy. Buffer's `copy` spends longer on its arguments than on a short stretch. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): number {
  const length = end - start;
  if (length > SHORT) target.set(new Uint8Array(source.buffer, source.byteOffset + start, length), at);
  else for (let done = 0; done < length; done++) target[at + done] = source[start + done];
  return at + length;
}

/** Writes a string that has one character for each byte, and returns its end. */
export function writeBytes(text: string, target: Buffer, at: number): number {
  if (text.length > SHORT) return at + target.write(text, at, "latin1");
  for (let index = 0; index < text.length; index++) target[at + index] = text.charCodeAt(index);
  return at + text.length;
}

/** V8 joins strings of up to this length by copying. */
const SHORT_STRING = 12;

/** A string with one character for each byte. */
export function readBytes(source: Buffer, start: number, end: number): string {
  if (end - start > SHORT_STRING) return source.toString("latin1", start, end);
  let text = "";
  for (let at = start; at < end; at++) text += String.fromCharCode(source[at]);
  return text;
}
