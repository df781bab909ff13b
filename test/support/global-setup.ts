import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setUp({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), "jsontool-test-"));
  provide("temporaryFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
