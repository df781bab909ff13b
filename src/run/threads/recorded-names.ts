import { NameIndex } from "../../kernel/name-index";

type Request = Parameters<NameIndex["slotFor"]>;

/** An index that can be made again on another thread, with each name in the same slot. */
export class RecordedNames extends NameIndex {
  readonly requests: Request[] = [];
  private readonly known = new Set<string>();

  constructor(earlier: readonly Request[] = []) {
    super();
    for (const request of earlier) super.slotFor(...request);
  }

  override slotFor(...request: Request): number {
    // A live view compiles the same paths for each frame.
    const key = JSON.stringify(request);
    if (!this.known.has(key)) this.requests.push(request);
    this.known.add(key);
    return super.slotFor(...request);
  }
}
