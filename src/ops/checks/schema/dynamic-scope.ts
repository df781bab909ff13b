import type { Check } from "./check";

export type Anchors = ReadonlyMap<string, Check>;

/** What each dynamic anchor stands for, by the outermost resource that has it. */
export class DynamicScope {
  private readonly inner = new Map<Anchors, DynamicScope>();

  constructor(readonly anchors: Anchors = new Map()) {}

  /** The scope inside a resource with these anchors. It is the same object each time, so it can be a key. */
  entering(added: Anchors): DynamicScope {
    let scope = this.inner.get(added);
    if (!scope) {
      const all = new Map([...added, ...this.anchors]);
      scope = all.size === this.anchors.size ? this : new DynamicScope(all);
      this.inner.set(added, scope);
    }
    return scope;
  }
}
