/** These are the versions of `engines` in package.json: those with `zlib.crc32` and `--disable-wasm-trap-handler`. */
export function refuseOldNode(version: string): void {
  const [major, minor] = version.split(".").map(Number);
  if ((major === 20 && minor >= 15) || (major === 22 && minor >= 2) || major > 22) return;
  throw new Error(`this is Node ${version}, and jsontool needs 20.15 or a later 20, or 22.2 or later`);
}
