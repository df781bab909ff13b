import { Flow } from "../base/flow";
import type { Mergeable } from "./mergeable";

/** Several parts as one. The list may still grow while the run is being set up. */
export function together(parts: readonly Mergeable[]): Required<Mergeable<unknown[], unknown[]>> {
  return {
    brief: () => parts.map((part) => part.brief?.()),
    resume(briefings) {
      for (const [index, part] of parts.entries()) part.resume?.(briefings[index]);
    },
    save: (parcels) => parts.map((part) => part.save(parcels)),
    accepts: (states, arrival) => parts.every((part, index) => part.accepts?.(states[index], arrival) ?? true),
    merge(states, arrival) {
      const flows = parts.map((part, index) => part.merge(states[index], arrival));
      return flows.includes(Flow.Enough) ? Flow.Enough : Flow.More;
    },
  };
}
