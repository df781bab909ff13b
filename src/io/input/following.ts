// --follow: reads files as they grow, across truncation and rotation.

import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";
import { errorCode, Failure, type Reporter, UnreadableInput } from "../../base/failure";
import { Flow } from "../../base/flow";
import { sleep } from "../../base/sleep";
import { KIB, MIB } from "../../base/units";
import { soleValueIn } from "../../json/literal";
import { MISSING } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { readAt } from "../descriptors";
import { readingOf } from "../formats";
import { firstBytesOf, isCompressed } from "./decoding/decoding";
import type { Reader } from "./reader";
import { startOfLast } from "./seeking/last-lines";
import { type LocalInput, openLocal, statsOf, unreadable } from "./sources/local";
import { isUrl, STDIN } from "./sources/names";
import type { Source } from "./sources/source";
import type { Feed } from "./streams/feed";
import { type Heartbeat, INTERRUPTED } from "./streams/heartbeat";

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
  const followers: Follower[] = [];

  const poll = async (follower: Follower) => {
    if (isSatisfied) return false;
    const hasGrown = follower.poll();
    await afterPoll?.(hasGrown);
    if (heartbeat.isDue) await heartbeat.tick();
    return hasGrown;
  };
  try {
    for (const source of sources) followers.push(await Follower.start(source, { ...setup, onEnough }));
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
  } finally {
    for (const follower of followers) follower.close();
  }
}

/** Pipes, URLs and archives are read to their end as usual. */
export async function canFollow(source: Source, reader: Reader, signal: AbortSignal): Promise<boolean> {
  const { name } = source;
  const local = name === STDIN || isUrl(name) ? undefined : await openIfFile(name, signal);
  if (!local) return false;
  try {
    if (isCompressed(firstBytesOf(local))) return false;
    if (readingOf(source.format).convert) {
      throw new Failure(`--follow cannot read ${name}, which is ${source.format}`, {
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

/** A writer may go on with a file that was moved away, until it is told to reopen. */
const ROTATED_FILE_GRACE = 30_000;

interface FollowerSetup {
  readonly reader: Reader;
  readonly reporter: Reporter;
  /** The value of --last. */
  readonly last: number | undefined;
  readonly onEnough: () => void;
}

/** Earlier contents of the name. */
interface Retired {
  readonly generation: Generation;
  /** Set if the file was moved away, and so may still grow. */
  readonly file: FollowedFile | undefined;
}

/** Contents that were cut off in mid-line. The first line after the change may be the rest of that line. */
interface Split {
  readonly generation: Generation;
  /** The new contents, held until their first line has ended. */
  opening: Buffer;
}

/** Follows one name. */
class Follower {
  private current: Generation;
  private readonly retired = new Set<Retired>();
  private split: Split | undefined;
  private unreadAtStart: number;

  constructor(
    private readonly source: Source,
    private readonly setup: FollowerSetup,
    private file: FollowedFile,
    feed: Feed,
  ) {
    this.unreadAtStart = file.size - feed.offset;
    this.current = new Generation(feed, setup.onEnough);
  }

  static async start(source: Source, setup: FollowerSetup): Promise<Follower> {
    const { reader, last } = setup;
    const file = new FollowedFile(source.name);
    try {
      const offset = last === undefined ? 0 : file.skipToLast(last);
      const feed = file.fd === undefined ? reader.open(source) : await reader.openAt(source, file.fd, offset);
      return new Follower(source, setup, file, feed);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** It has not yet read as much as the file held at first. */
  get isBehindStart(): boolean {
    return this.unreadAtStart > 0;
  }

  /** Reads at most one piece, and that of the oldest contents first. Returns whether anything had changed. */
  poll(): boolean {
    for (const retired of this.retired) if (this.pollRetired(retired)) return true;
    // Asked before reading, so that nothing written before the move is left unread.
    const { isReplaced } = this.file;
    const piece = this.file.read();
    if (piece === "truncated") this.startOver("truncated");
    else if (piece.length > 0) this.take(piece);
    else if (isReplaced) this.startOver("replaced");
    else {
      this.current.catchUp();
      return false;
    }
    return true;
  }

  /** Gives what was waiting for more. A line that is still being written is no fault. */
  stop(): void {
    this.current.takeIfWhole();
    this.current.dropUnfinished();
    for (const { generation } of this.retired) generation.finish();
    this.current.finish();
  }

  close(): void {
    for (const { file } of this.retired) file?.close();
    this.file.close();
  }

  private pollRetired(retired: Retired): boolean {
    const { file, generation } = retired;
    const piece = file?.read() ?? "truncated";
    if (piece !== "truncated" && piece.length > 0) {
      generation.add(piece);
      return true;
    }
    generation.catchUp();
    const mayGrow = piece !== "truncated" && Date.now() - generation.lastGrowth < ROTATED_FILE_GRACE;
    const mayBeCompleted = generation === this.split?.generation && generation.isInMidLine;
    if (mayGrow || mayBeCompleted) return false;
    this.retired.delete(retired);
    file?.close();
    generation.finish();
    return true;
  }

  private startOver(change: "truncated" | "replaced"): void {
    const { name } = this.source;
    const old = this.current;
    this.setup.reporter.note({ text: `${name} was ${change}; reading it from the top` });
    this.retired.add({ generation: old, file: change === "replaced" ? this.file : undefined });
    if (change === "replaced") this.file = new FollowedFile(name);
    this.current = new Generation(this.setup.reader.open(this.source), this.setup.onEnough);
    if (this.split) old.add(this.split.opening);
    old.takeIfWhole();
    this.split = old.isInMidLine ? { generation: old, opening: Buffer.alloc(0) } : undefined;
  }

  private take(piece: Buffer): void {
    this.unreadAtStart -= piece.length;
    this.current.add(this.split ? this.mend(this.split, piece) : piece);
  }

  /** Gives the old contents the rest of their last line, if that is what follows. Returns what belongs to the new. */
  private mend(split: Split, piece: Buffer): Buffer {
    const text = Buffer.concat([split.opening, piece]);
    const lineEnd = text.indexOf(Ascii.LineFeed);
    split.opening = text;
    if (lineEnd === -1) return Buffer.alloc(0);
    this.split = undefined;
    if (!split.generation.isCompletedBy(text.subarray(0, lineEnd))) return text;
    split.generation.add(text.subarray(0, lineEnd + 1));
    return text.subarray(lineEnd);
  }
}

const PIECE_SIZE = 256 * KIB;
/** Enough of the text before the read position to tell that the file was rewritten and has grown past it again. */
const FINGERPRINT = 256;

/** All followed files read into this, so a piece lasts only until the next read of any. */
let buffer: Buffer | undefined;

/** One open file that may grow, be truncated, or be moved away from its name. */
export class FollowedFile {
  private opened: { readonly fd: number; readonly identity: string } | undefined;
  private fingerprint: Buffer = Buffer.alloc(0);
  private offset = 0;

  constructor(private readonly path: string) {
    this.open();
  }

  get fd(): number | undefined {
    return this.opened?.fd;
  }

  get size(): number {
    return this.opened ? fstatSync(this.opened.fd).size : 0;
  }

  /** Moves to the start of its last lines, and returns that offset. A line that is being written is never cut. */
  skipToLast(lines: number): number {
    const { opened, size } = this;
    if (!opened) return 0;
    const bytesBefore = (offset: number) => {
      const before = Buffer.alloc(Math.min(offset, FINGERPRINT));
      return before.subarray(0, readAt(opened.fd, before, 0, before.length, offset - before.length));
    };
    const isInMidLine = /[^\r\n]$/.test(bytesBefore(size).toString("latin1"));
    this.offset = startOfLast(isInMidLine ? Math.max(lines, 1) : lines, opened.fd, size);
    this.fingerprint = bytesBefore(this.offset);
    return this.offset;
  }

  /** The next bytes, none if there are none yet. After "truncated", reading starts again from the top. */
  read(): Buffer | "truncated" {
    if (!this.opened) this.open();
    const { fingerprint, opened } = this;
    if (!opened) return Buffer.alloc(0);
    buffer ??= Buffer.allocUnsafeSlow(FINGERPRINT + PIECE_SIZE);
    const count = readAt(opened.fd, buffer, 0, fingerprint.length + PIECE_SIZE, this.offset - fingerprint.length);
    if (count < fingerprint.length || !fingerprint.equals(buffer.subarray(0, fingerprint.length))) {
      this.offset = 0;
      this.fingerprint = Buffer.alloc(0);
      return "truncated";
    }
    // A writer that does not append goes on at its old offset after a truncation, which leaves zeros before it.
    const isAtTop = fingerprint.every((byte) => byte === 0);
    this.offset += count - fingerprint.length;
    this.fingerprint = Buffer.from(buffer.subarray(Math.max(0, count - FINGERPRINT), count));
    let start = fingerprint.length;
    while (isAtTop && start < count && buffer[start] === 0) start++;
    return buffer.subarray(start, count);
  }

  /** Whether its name now leads to another file. */
  get isReplaced(): boolean {
    if (!this.opened) return false;
    const stats = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() === true && identityOf(stats) !== this.opened.identity;
  }

  close(): void {
    if (this.opened) closeSync(this.opened.fd);
  }

  /** A rotation may take the name away just after it was seen. The file is then empty until the name is back. */
  private open(): void {
    try {
      const fd = openSync(this.path, "r");
      this.opened = { fd, identity: identityOf(fstatSync(fd, { bigint: true })) };
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw unreadable(this.path, error);
    }
  }
}

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

const LONGEST_HELD_LINE = 16 * MIB;
const NOTHING = Buffer.alloc(0);

/** What a name held from one truncation or rotation to the next. It gives its feed whole lines. */
class Generation {
  lastGrowth = Date.now();
  /** The last line, until it has ended. */
  private unfinished: Buffer = NOTHING;

  constructor(
    private readonly feed: Feed,
    private readonly onEnough: () => void,
  ) {}

  get isInMidLine(): boolean {
    return this.unfinished.length > 0;
  }

  add(piece: Buffer): void {
    const text = Buffer.concat([this.unfinished, piece]);
    const lineStart = Math.max(text.lastIndexOf(Ascii.LineFeed), text.lastIndexOf(Ascii.CarriageReturn)) + 1;
    const cut = text.length - lineStart > LONGEST_HELD_LINE ? text.length : lineStart;
    this.unfinished = text.subarray(cut);
    this.lastGrowth = Date.now();
    this.heed(this.feed.add(text.subarray(0, cut)));
  }

  catchUp(): void {
    this.heed(this.feed.catchUp());
  }

  /** Whether this text makes a record of the unfinished line. */
  isCompletedBy(rest: Buffer): boolean {
    return this.isInMidLine && isOneValue(Buffer.concat([this.unfinished, rest]));
  }

  /** Takes the last line if it lacks only its line break. A number may lack digits too. */
  takeIfWhole(): void {
    const ending = this.unfinished.toString("latin1", this.unfinished.length - 8);
    if (/[\]}"]\s*$/.test(ending) && this.isCompletedBy(NOTHING)) this.add(Buffer.from("\n"));
  }

  dropUnfinished(): void {
    this.unfinished = NOTHING;
  }

  finish(): void {
    this.heed(this.feed.add(this.unfinished));
    this.heed(this.feed.finish());
    this.feed.close();
  }

  private heed(flow: Flow): void {
    if (flow === Flow.Enough) this.onEnough();
  }
}

function isOneValue(line: Buffer): boolean {
  const copy = new Builder().import(line);
  const value = soleValueIn(copy.start, copy.end);
  copy.release();
  return value !== MISSING;
}
