// Takes the reference zstd decoder, as WebAssembly, out of zstddec. That package's own wrapper ignores the decoder's
// errors, loads it with `fetch`, and does not export it.
import { readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";

/** The memory's maximum in pages, in LEB128 of equal length: 2 GiB as built, and 160 MiB, which holds a window. */
const [BUILT_MAXIMUM, MAXIMUM] = ["808002", "809400"];
const LARGEST_INLINED = 100;

export function zstdBinary() {
  const source = readFileSync(new URL(import.meta.resolve("zstddec/stream")), "utf8");
  return inlined(withSmallerMemory(Buffer.from(/const wasm = "(.+?)"/.exec(source)[1], "base64")));
}

/** V8 reserves addresses for the whole maximum, which counts against `ulimit -v`. */
function withSmallerMemory(binary) {
  const memorySection = new RegExp(`^((?:..)*?05070101....)${BUILT_MAXIMUM}`);
  if (!memorySection.test(binary.toString("hex"))) throw new Error("zstddec's memory is not declared as expected");
  return Buffer.from(binary.toString("hex").replace(memorySection, `$1${MAXIMUM}`), "hex");
}

/** It was compiled for size, so its inner loops call small functions, which Node 20 does not inline. */
function inlined(binary) {
  const { BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
  // The setting is global, and the kernel's compiler shares it.
  const usual = binaryen.getAlwaysInlineMaxSize();
  binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED);
  module.runPasses(["inlining"]);
  binaryen.setAlwaysInlineMaxSize(usual);
  if (!module.validate()) throw new Error("the zstd decoder is not valid after inlining");
  return Buffer.from(module.emitBinary());
}
