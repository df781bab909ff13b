import { Workspace } from "../layout";
import { prepareShuffles } from "./compact";
import { preparePowers } from "./decimals";
import { Scan } from "./state";

/** Must be called once on each instance, before anything else. */
export function useWorkspace(address: i32): void {
  Scan.workspace = address;
  memory.fill(address, 0, Workspace.EscapedTexts);
  prepareShuffles();
  preparePowers();
}
