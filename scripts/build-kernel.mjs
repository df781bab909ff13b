// Compiles the AssemblyScript kernel to WebAssembly.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** Addresses must stay positive as 32-bit integers. src/kernel/heap.ts has the same limit. */
const MAXIMUM_PAGES = 32767;
/** Warns of vectors in exports, but also fires for functions that only the kernel's own files import. */
const VECTOR_EXPORT_WARNING = "112";

/** A profile needs the names of functions. */
const NAMES = process.env.KEEP_NAMES ? ["--debug"] : [];

/** Compiling takes most of the build's time, so the result is kept for as long as its sources stay the same. */
export async function buildKernel() {
  const kernelFiles = readdirSync("src/kernel", { recursive: true }).filter((file) => file.endsWith(".ts"));
  const sources = [...kernelFiles.map((file) => `src/kernel/${file}`), new URL(import.meta.url), "package-lock.json"];
  const digest = sources
    .reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha1").update(NAMES.join()))
    .digest("hex");
  const kept = `build/kernel-${digest}.wasm`;
  if (!existsSync(kept)) writeFileSync(kept, await compile());
  return readFileSync(kept);
}

async function compile() {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main(
    [
      "src/kernel/assembly/index.ts",
      ...["--outFile", "kernel.wasm", "-O3", "--runtime", "stub", "--use", "abort=", "--enable", "simd"],
      ...NAMES,
      ...["--importMemory", "--noExportMemory", "--disableWarning", VECTOR_EXPORT_WARNING],
      ...["--initialMemory", "1", "--maximumMemory", String(MAXIMUM_PAGES)],
    ],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`the kernel does not compile:\n${stderr}`);
  return Buffer.from(binary);
}
