import type { Reporter } from "../../../base/failure";
import { Ascii } from "../../../kernel/ascii";
import type { Reader } from "../reader";
import type { Source } from "../source";
import { FollowedFile } from "./followed-file";
import { Generation } from "./generation";

/** A writer may go on with a file that was moved away, until it is told to reopen. */
const ROTATED_FILE_GRACE = 30_000;

export interface FollowerSetup {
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
export class Follower {
  private file: FollowedFile;
  private current: Generation;
  private readonly retired = new Set<Retired>();
  private split: Split | undefined;
  private unreadAtStart: number;

  constructor(
    private readonly source: Source,
    private readonly setup: FollowerSetup,
  ) {
    this.file = new FollowedFile(source.name);
    const start = setup.last === undefined ? 0 : this.file.skipToLast(setup.last);
    this.unreadAtStart = this.file.size - start;
    this.current = this.newGeneration(start);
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

  private newGeneration(offset = 0): Generation {
    return new Generation(this.setup.reader.open(this.source, offset), this.setup.onEnough);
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
    this.current = this.newGeneration();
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
