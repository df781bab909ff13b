import { type Batch, suitsTemplate } from "../../json/batch";
import { ValueBatches } from "../../json/value-batches";
import { Builder } from "../../kernel/builder";
import type { Context } from "../command";
import { PickTemplate } from "./pick-template";
import { PickedMembers } from "./picked-members";

/** To save fewer bytes of a record is not worth writing it anew. */
const LEAST_SAVED = 100;

/**
 * For a command that holds all its records: cuts them down to the paths that later commands read. A record that lacks
 * one of those stays whole, since the warning for that path guesses from the other members what was meant.
 */
export function narrowing({ demand, names }: Context): (batch: Batch) => Batch {
  const paths = demand.records === Infinity ? demand.projection?.paths : undefined;
  const distinct = paths && [...new Map(paths.map((path) => [path.slots?.nested, path])).values()];
  const members = new PickedMembers(names);
  if (!distinct?.every(({ slots }) => members.addPlain(slots))) return (batch) => batch;
  const template = new PickTemplate(members, true);
  const [json, batches] = [new Builder(), new ValueBatches(names)];
  return (batch) => {
    const length = batch.isInRows && suitsTemplate(batch) ? template.lengthOfFirst(batch) : 0;
    const { start, end } = batch.record(0);
    if (length === 0 || end - start - length < LEAST_SAVED) return batch;
    const starts = template.write(batch, [], json.clear(), (position) => json.value(batch.record(position).start));
    return batches.derived(batch, json, starts, false);
  };
}
