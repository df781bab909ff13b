import { NameIndex } from "../../kernel/name-index";

type Request = Parameters<NameIndex["slotFor"]>;

/** An index that can be made again on another thread, with each name in the same slot. */
export class RecordedNames extends NameIndex {
  readonly requests: Request[] = [];

  constructor(earlier: readonly Request[] = []) {
    super();
    for (const request of earlier) super.slotFor(...request);
  }

  override slotFor(...request: Request): number {
    // A live view compiles the same paths for each frame.
    if (!this.requests.some((earlier) => String(earlier) === String(request))) this.requests.push(request);
    return super.slotFor(...request);
  }
}
