// Compiles the AssemblyScript kernel to WebAssembly.
import asc from "assemblyscript/asc";

/** Addresses must stay positive as 32-bit integers. src/kernel/heap.ts has the same limit. */
const MAXIMUM_PAGES = 32767;
/** Warns of vectors in exports, but also fires for functions that only the kernel's own files import. */
const VECTOR_EXPORT_WARNING = "112";

export async function buildKernel() {
  let binary;
  const { error, stderr } = await asc.main(
    [
      "src/kernel/assembly/index.ts",
      ...["--outFile", "kernel.wasm", "-O3", "--runtime", "stub", "--use", "abort=", "--enable", "simd"],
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
