import { rawTextOf } from "../../json/raw-text";
import type { GroupVisitor } from "../../results/groups";
import type { FileSeries } from "../../results/series";

/** Writes each group to the file that the names of its keys give. */
export function writingFiles(files: FileSeries, labels: readonly string[]): GroupVisitor {
  return {
    begin: (group) => files.begin(labels.map((_, key) => rawTextOf(group.name(key)))),
    item: files.write,
    end: () => files.end(),
  };
}
