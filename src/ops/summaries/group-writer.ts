import type { Flow } from "../../base/flow";
import { rawTextOf } from "../../json/raw-text";
import { MISSING } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import type { Grouping } from "../../query/keys/grouping";
import { appendOrder, appendText } from "../../query/keys/order";
import type { DocumentWriter } from "../command";

/** Writes the keys of groups: as the names of nested objects, or as the first fields of rows. */
export class GroupWriter {
  readonly columns: string[] = [];
  /** The groups whose objects are open. */
  private open: readonly number[] | undefined;

  constructor(
    private readonly grouping: Grouping,
    private readonly document: DocumentWriter,
    takenNames: readonly string[],
  ) {
    for (let { label } of grouping.keys) {
      while (takenNames.includes(label) || this.columns.includes(label)) label += "_";
      this.columns.push(label);
    }
  }

  /** Opens a row and writes its keys. */
  beginRow(leaf: number): void {
    const { document, grouping } = this;
    document.open("{");
    for (const [depth, group] of grouping.lineage(leaf).entries()) {
      const value = grouping.levels[depth].firstValue(group);
      if (value === MISSING) continue;
      document.name(this.columns[depth]);
      document.value(value);
    }
  }

  /** Writes the nested shape up to the place of a leaf's value. Leaves of one parent must come together. */
  beginNested(leaf: number): void {
    const { document, grouping, open } = this;
    const groups = grouping.lineage(leaf);
    let depth = 0;
    if (open) {
      while (groups[depth] === open[depth]) depth++;
      for (let inner = groups.length - 1; inner > depth; inner--) document.close();
    } else document.open("{");
    for (; depth < groups.length; depth++) {
      document.name(grouping.levels[depth].name(groups[depth]));
      if (depth < groups.length - 1) document.open("{");
    }
    this.open = groups;
  }

  endNested(): Flow {
    if (!this.open) this.document.open("{");
    for (let depth = this.open?.length ?? 1; depth > 1; depth--) this.document.close();
    this.open = undefined;
    return this.document.close();
  }

  title(leaf: number): string {
    const { levels, keys } = this.grouping;
    const part = (group: number, depth: number) => `${keys[depth].label}: ${rawTextOf(levels[depth].name(group))}`;
    return this.grouping.lineage(leaf).map(part).join(", ");
  }
}

/** Appends the order that --sort-keys or --bucket asks for at this level. Returns whether there is one. */
export function appendAskedOrder(
  key: Builder,
  grouping: Grouping,
  depth: number,
  group: number,
  byName: boolean,
): boolean {
  const level = grouping.levels[depth];
  const byBucket = depth === 0 && grouping.isBucketed;
  if (byName) appendText(key, level.name(group));
  else if (byBucket) appendOrder(key, level.firstValue(group));
  return byName || byBucket;
}
