/** Up to this length a loop copies sooner than a view can be made. */
const SHORT = 32;

/** Returns the end of the copy. Buffer's `copy` spends longer on its arguments than on a short stretch. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): number {
  const length = end - start;
  if (length > SHORT) target.set(new Uint8Array(source.buffer, source.byteOffset + start, length), at);
  else for (let done = 0; done < length; done++) target[at + done] = source[start + done];
  return at + length;
}
