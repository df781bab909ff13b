// Takes the reference zstd decoder, as WebAssembly, out of compress-utils.
import { readFileSync } from "node:fs";

/**
 * The memory section as built, with 257 pages and no maximum, and with one of 304 MiB. The library's allocator rounds up
 * to a power of two, so the largest window takes 256 MiB of addresses.
 */
const [BUILT_MEMORY, BOUNDED_MEMORY] = ["050401008102", "0506010181028026"].map((hex) => Buffer.from(hex, "hex"));

/** V8 reserves addresses for a memory's whole maximum, which counts against `ulimit -v`. */
export function zstdBinary() {
  const binary = readFileSync(new URL("zstd.wasm", import.meta.resolve("compress-utils/zstd/decompress")));
  const at = binary.indexOf(BUILT_MEMORY);
  const bounded = Buffer.concat([binary.subarray(0, at), BOUNDED_MEMORY, binary.subarray(at + BUILT_MEMORY.length)]);
  if (at < 0 || !WebAssembly.validate(bounded)) throw new Error("the zstd decoder's memory is not as expected");
  return bounded;
}
