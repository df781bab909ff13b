// The shapes of groups other than rows.

import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { rawTextOf } from "../../json/raw-text";
import type { Value } from "../../json/value";
import type { DocumentWriter } from "../../results/document";
import type { Group, Groups } from "../../results/groups";
import type { Emit } from "../../results/result";

/** lodash's shape: objects nested by key, or for a list the groups' arrays. */
export function writeNested(groups: Groups, document: DocumentWriter): void {
  const lastKey = groups.labels.length - 1;
  let open: readonly number[] | undefined;

  const closeAll = () => {
    for (let inner = open ? lastKey : 0; inner > 0; inner--) document.close();
    open = undefined;
  };
  const enter = ({ lineage }: Group, name: (key: number) => Value) => {
    let key = 0;
    if (open) {
      while (lineage[key] === open[key]) key++;
      for (let inner = lastKey; inner > key; inner--) document.close();
    }
    for (; key <= lastKey; key++) {
      document.name(name(key));
      if (key < lastKey) document.open("{");
    }
    open = lineage;
  };

  let isOpen = false;
  let flow = Flow.More;
  document.open(groups.isList ? "[" : "{");
  groups.visit({
    begin(group) {
      const hasNoInnerKeys = group.isGap === true && lastKey > 0;
      isOpen = groups.hasItems || hasNoInnerKeys;
      if (hasNoInnerKeys) {
        closeAll();
        document.name(group.name(0));
        return document.open("{");
      }
      if (!groups.isList) enter(group, (key) => group.name(key));
      if (groups.hasItems) document.open("[");
      else document.scalar(group.count);
    },
    item(record) {
      document.record(record);
      return Flow.More;
    },
    end() {
      if (isOpen) flow = document.close();
      return flow;
    },
  });
  closeAll();
  document.close();
}

/** Each group's records under a heading. */
export function writeSections(groups: Groups, heading: (text: string) => void, emit: Emit): void {
  groups.visit({
    begin(group) {
      const keys = groups.labels.map((label, key) => `${label}: ${rawTextOf(group.name(key))}`);
      heading(`${keys.join(", ")} (${counted(Number(group.count), "record")})`);
    },
    item: emit,
    end: () => Flow.More,
  });
}
