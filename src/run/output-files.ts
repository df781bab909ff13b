import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { Failure, UsageError } from "../base/failure";
import { KIB } from "../base/units";
import { readAt } from "../io/descriptors";
import { isCompressed } from "../io/input/decoding";
import { isUrl, STDIN } from "../io/input/names";
import { wideEncodingOf } from "../io/input/text";
import { type Layout, layoutOf } from "../io/output/json-style";
import { Outlet } from "../io/output/outlet";
import { OutputFile } from "../io/output/output-file";
import type { InputPlan } from "./plan";

const HEAD_SIZE = 64 * KIB;

/** The files that a run writes. They are all replaced at its end, or none is. */
export class OutputFiles {
  private readonly files: OutputFile[] = [];
  private readonly replacedInputs = new Set<string>();

  constructor(private readonly input: InputPlan) {}

  get willReplace(): boolean {
    return this.files.some(({ target }) => target !== undefined);
  }

  open(path: string): { outlet: Outlet; layout: Layout | undefined } {
    const file = new OutputFile(path);
    const isTaken = file.target !== undefined && this.files.some(({ target }) => target === file.target);
    this.files.push(file);
    if (isTaken) throw new UsageError(`${path} is named for two outputs`, "give each its own file");
    const inputs = this.input.names.filter((name) => {
      const stats = statsOf(name);
      return stats && file.is(stats);
    });
    for (const name of inputs) this.replacedInputs.add(name);
    return { outlet: new Outlet(file.sink), layout: inputs.length > 0 ? this.layoutToKeep(path) : undefined };
  }

  /** Comments are not records, so writing the records over their file would lose them. */
  refuseLosingComments(name: string): void {
    if (!this.replacedInputs.has(name)) return;
    throw new Failure("replacing the file would drop its comments", { hint: "write to another file" });
  }

  commit(): void {
    for (const file of this.files) file.stage();
    for (const file of this.files) file.commit();
  }

  close(): void {
    for (const file of this.files) file.close();
  }

  private layoutToKeep(path: string): Layout {
    const refuse = (loss: string) => new UsageError(`${path} is also an input, and ${loss}`, "write to another file");
    if (this.input.at !== undefined) throw refuse("with --at its wrapper would be dropped");
    if (this.input.follow) throw refuse("with --follow it is still being written");
    const head = readHead(path);
    if (isCompressed(head)) throw refuse("its compression would be dropped");
    return layoutOf(new TextDecoder(wideEncodingOf(head) === "utf-16le" ? "utf-16le" : "utf-8").decode(head));
  }
}

function statsOf(name: string): Stats | undefined {
  try {
    if (isUrl(name)) return undefined;
    return name === STDIN ? fstatSync(0) : statSync(name);
  } catch {
    // Reading reports an input that is not there, in its turn.
    return undefined;
  }
}

function readHead(path: string): Buffer {
  const head = Buffer.alloc(HEAD_SIZE);
  const fd = openSync(path, "r");
  try {
    return head.subarray(0, readAt(fd, head, 0, HEAD_SIZE, 0));
  } finally {
    closeSync(fd);
  }
}
