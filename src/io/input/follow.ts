// --follow: reads files as they grow, across truncation and rotation.

import { closeSync } from "node:fs";
import { Failure, type Reporter } from "../../base/failure";
import { Flow } from "../../base/flow";
import { sleep } from "../../base/sleep";
import { MIB } from "../../base/units";
import { soleValueIn } from "../../json/literal";
import { MISSING } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { isCompressed, signatureOf } from "./decoding";
import type { Feed } from "./feed";
import { FollowedFile } from "./followed-file";
import { type Heartbeat, INTERRUPTED } from "./heartbeat";
import { openLocal, statsOf } from "./local";
import { STDIN } from "./names";
import type { Reader } from "./reader";
import type { Source } from "./source";

const POLL_INTERVAL = 50;
/** A writer may go on with a file that was moved away, until it is told to reopen. */
const ROTATED_FILE_GRACE = 30_000;
const LONGEST_HELD_LINE = 16 * MIB;
const NOTHING = Buffer.alloc(0);

/** One file's contents from its top, with the framer that reads them. */
class Generation {
  /** The last line, until it has ended. */
  unfinished: Buffer = NOTHING;
  lastGrowth = Date.now();
  private readonly feed: Feed;

  constructor(reader: Reader, source: Source) {
    this.feed = reader.open(source);
  }

  add(piece: Buffer): Flow {
    const text = Buffer.concat([this.unfinished, piece]);
    const lineStart = Math.max(text.lastIndexOf(Ascii.LineFeed), text.lastIndexOf(Ascii.CarriageReturn)) + 1;
    const cut = text.length - lineStart > LONGEST_HELD_LINE ? text.length : lineStart;
    this.unfinished = text.subarray(cut);
    this.lastGrowth = Date.now();
    return this.feed.add(text.subarray(0, cut));
  }

  catchUp(): Flow {
    return this.feed.catchUp();
  }

  /** Takes the last line if it lacks only its line break. */
  takeIfWhole(): Flow {
    const isWhole =
      /[\]}"]\s*$/.test(this.unfinished.toString("latin1", this.unfinished.length - 8)) && isOneValue(this.unfinished);
    return isWhole ? this.add(Buffer.from("\n")) : Flow.More;
  }

  finish(): Flow {
    const { feed } = this;
    const flow = feed.add(this.unfinished) === Flow.Enough ? Flow.Enough : feed.finish();
    feed.close();
    return flow;
  }
}

/** Follows one name. */
class Follower {
  private file: FollowedFile;
  private current: Generation;
  /** Earlier contents. Those of a moved file may still grow. */
  private retired: { file: FollowedFile | undefined; generation: Generation }[] = [];
  /** The start of new contents, held until its first line shows whether it ends a record from the old. */
  private opening: Buffer | undefined;
  hasGrown = false;

  constructor(
    private readonly source: Source,
    private readonly reader: Reader,
    private readonly reporter: Reporter,
  ) {
    this.file = new FollowedFile(source.name);
    this.current = new Generation(reader, source);
  }

  poll(): Flow {
    this.hasGrown = false;
    if (this.pollRetired() === Flow.Enough) return Flow.Enough;
    if (this.hasGrown) return Flow.More;
    // Asked before reading, so that nothing written before the move is left unread.
    const isReplaced = this.file.isReplaced;
    const piece = this.file.read();
    this.hasGrown = piece === "truncated" || piece.length > 0 || isReplaced;
    if (piece !== "truncated" && piece.length > 0) return this.take(piece);
    return this.hasGrown ? this.startOver(piece === "truncated") : this.current.catchUp();
  }

  /** Gives what was waiting for more. A line that is still being written is no fault. */
  stop(): void {
    if (this.current.takeIfWhole() === Flow.Enough) return;
    this.current.unfinished = NOTHING;
    for (const generation of [...this.retired.map((entry) => entry.generation), this.current]) {
      if (generation.finish() === Flow.Enough) return;
    }
  }

  private pollRetired(): Flow {
    for (const entry of this.retired) {
      const { file, generation } = entry;
      const piece = file?.read() ?? "truncated";
      if (piece !== "truncated" && piece.length > 0) {
        this.hasGrown = true;
        return generation.add(piece);
      }
      if (generation.catchUp() === Flow.Enough) return Flow.Enough;
      const mayContinue =
        this.opening !== undefined && entry === this.retired.at(-1) && generation.unfinished.length > 0;
      if (mayContinue || (piece !== "truncated" && Date.now() - generation.lastGrowth < ROTATED_FILE_GRACE)) continue;
      this.retired = this.retired.filter((other) => other !== entry);
      file?.close();
      if (generation.finish() === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  private startOver(isTruncated: boolean): Flow {
    this.reporter.note({
      text: `${this.source.name} was ${isTruncated ? "truncated" : "replaced"}; reading it from the top`,
    });
    const old = this.current;
    const flow = old.add(this.opening ?? NOTHING);
    this.retired.push({ file: isTruncated ? undefined : this.file, generation: old });
    if (!isTruncated) this.file = new FollowedFile(this.source.name);
    this.current = new Generation(this.reader, this.source);
    if (flow === Flow.Enough || old.takeIfWhole() === Flow.Enough) return Flow.Enough;
    this.opening = old.unfinished.length > 0 ? NOTHING : undefined;
    return Flow.More;
  }

  private take(piece: Buffer): Flow {
    if (this.opening === undefined) return this.current.add(piece);
    const text = Buffer.concat([this.opening, piece]);
    const firstLineEnd = text.indexOf(Ascii.LineFeed);
    this.opening = firstLineEnd === -1 ? text : undefined;
    if (firstLineEnd === -1) return Flow.More;

    const old = this.retired.at(-1)?.generation;
    const endsOldRecord =
      old && old.unfinished.length > 0 && isOneValue(Buffer.concat([old.unfinished, text.subarray(0, firstLineEnd)]));
    if (!endsOldRecord) return this.current.add(text);
    return old.add(text.subarray(0, firstLineEnd + 1)) === Flow.Enough
      ? Flow.Enough
      : this.current.add(text.subarray(firstLineEnd));
  }
}

function isOneValue(line: Buffer): boolean {
  const copy = new Builder().import(line);
  const value = soleValueIn(copy.start, copy.end);
  copy.release();
  return value !== MISSING;
}

/** Ends only when the commands have had enough, or by the heartbeat's signal. */
export async function follow(
  sources: readonly Source[],
  reader: Reader,
  heartbeat: Heartbeat,
  reporter: Reporter,
): Promise<Flow> {
  const followers = sources.map((source) => new Follower(source, reader, reporter));
  try {
    while (true) {
      for (const follower of followers) {
        do {
          if (follower.poll() === Flow.Enough) return Flow.Enough;
          if (heartbeat.isDue) await heartbeat.tick();
        } while (follower.hasGrown);
      }
      heartbeat.flush();
      await sleep(POLL_INTERVAL, heartbeat.signal);
    }
  } catch (error) {
    if (error === INTERRUPTED) for (const follower of followers) follower.stop();
    throw error;
  }
}

/** Pipes, URLs and archives are read to their end as usual. */
export function canFollow(source: Source, reader: Reader): boolean {
  const { name } = source;
  if (name === STDIN || !statsOf(name)?.isFile()) return false;
  const local = openLocal(name);
  try {
    if (local.size === undefined || reader.canScanInPlace(source, local)) return true;
    if (isCompressed(signatureOf(local))) return false;
    throw new Failure(`--follow needs plain UTF-8, which ${name} is not`, {
      hint: `pipe it in: tail -c +1 -F ${name} | jsontool …`,
    });
  } finally {
    closeSync(local.fd);
  }
}
