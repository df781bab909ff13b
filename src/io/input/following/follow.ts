// --follow: reads files as they grow, across truncation and rotation.

import { closeSync } from "node:fs";
import { Failure, UnreadableInput } from "../../../base/failure";
import { Flow } from "../../../base/flow";
import { sleep } from "../../../base/sleep";
import { readingOf } from "../../formats";
import { isCompressed, signatureOf } from "../decoding";
import { type Heartbeat, INTERRUPTED } from "../heartbeat";
import { type LocalInput, openLocal, statsOf } from "../local";
import { isUrl, STDIN } from "../names";
import type { Reader } from "../reader";
import type { Source } from "../source";
import { Follower, type FollowerSetup } from "./follower";

const POLL_INTERVAL = 50;
/** A rotation leaves a name without a file for a moment. One that stays so for this many polls is a mistake. */
const POLLS_FOR_MISSING_FILE = 20;

export interface FollowSetup extends Omit<FollowerSetup, "onEnough"> {
  readonly heartbeat: Heartbeat;
  /** Called after each poll of a file, with whether that found anything. */
  readonly afterPoll?: (hasGrown: boolean) => Promise<unknown>;
}

/** Ends only when the commands have had enough, or by the heartbeat's signal. */
export async function follow(sources: readonly Source[], setup: FollowSetup): Promise<Flow> {
  const { heartbeat, afterPoll } = setup;
  let isSatisfied = false;
  const onEnough = () => {
    isSatisfied = true;
  };
  const followers = sources.map((source) => new Follower(source, { ...setup, onEnough }));
  const poll = async (follower: Follower) => {
    if (isSatisfied) return false;
    const hasGrown = follower.poll();
    await afterPoll?.(hasGrown);
    if (heartbeat.isDue) await heartbeat.tick();
    return hasGrown;
  };
  try {
    // What the files held at the start comes in their order. After that they take turns, a piece at a time.
    for (const follower of followers) while (follower.isBehindStart && (await poll(follower)));
    while (!isSatisfied) {
      let hasGrown = false;
      for (const follower of followers) if (await poll(follower)) hasGrown = true;
      if (hasGrown || isSatisfied) continue;
      heartbeat.flush();
      await sleep(POLL_INTERVAL, heartbeat.signal);
    }
    return Flow.Enough;
  } catch (error) {
    if (error === INTERRUPTED) for (const follower of followers) if (!isSatisfied) follower.stop();
    throw error;
  }
}

/** Pipes, URLs and archives are read to their end as usual. */
export async function canFollow(source: Source, reader: Reader, signal: AbortSignal): Promise<boolean> {
  const { name } = source;
  const local = name === STDIN || isUrl(name) ? undefined : await openIfFile(name, signal);
  if (!local) return false;
  try {
    if (isCompressed(signatureOf(local))) return false;
    if (readingOf(source.format).convert) {
      throw new Failure(`--follow reads only JSON, and ${name} is ${source.format}`, {
        hint: `pipe it in: tail -c +1 -f ${name} | jsontool … --from ${source.format}`,
      });
    }
    if (local.size === undefined || reader.canScanInPlace(source, local)) return true;
    throw new Failure(`--follow needs plain UTF-8, which ${name} is not`, {
      hint: `pipe it in: tail -c +1 -F ${name} | jsontool …`,
    });
  } finally {
    closeSync(local.fd);
  }
}

async function openIfFile(name: string, signal: AbortSignal): Promise<LocalInput | undefined> {
  for (let polls = 0; ; polls++) {
    try {
      return statsOf(name)?.isFile() === false ? undefined : openLocal(name);
    } catch (error) {
      if (!(error instanceof UnreadableInput) || polls === POLLS_FOR_MISSING_FILE) throw error;
    }
    await sleep(POLL_INTERVAL, signal);
  }
}
