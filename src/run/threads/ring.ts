import { Flow } from "../../base/flow";
import { allocate, bytes, copyBytes, kernel, release, WORKSPACE } from "../../kernel/heap";
import { Limit } from "../../kernel/layout";
import type { Framer } from "../../scan/framer";
import { HEADROOM } from "../../scan/window";
import type { Tuning } from "../plan";
import { Board, createControl, type Job } from "./board";
import { dispatch } from "./pool";

const SLOTS_PER_THREAD = 2;
/** So that workers can go on while the main thread is busy with a block of its own. */
const SPARE_SLOTS = 3;
/** A block whose rows would take more than this many times its size is only prescanned in part. */
const TABLE_TO_BLOCK = 2;

/** The main thread's side of a job: it hands out blocks, helps with them, and gives them to the framer in order. */
export class Ring {
  private readonly board: Board;
  private readonly memory: number;
  private readonly memorySize: number;
  private readonly slotCount: number;
  /** Blocks given to the framer. */
  private taken = 0;
  /** Blocks filled by `add`, and the bytes in the next one. */
  private filled = 0;
  private partial = 0;

  constructor(
    private readonly framer: Framer,
    private readonly tuning: Tuning,
    workers: number,
    private readonly file: Job["file"],
  ) {
    const { blockSize } = tuning;
    const { settings } = framer.scanner;
    const maxRows = Math.ceil((blockSize * TABLE_TO_BLOCK) / settings.rowSize);
    const blockRoom = HEADROOM + Math.ceil(blockSize / Limit.Padding + 1) * Limit.Padding;
    const slotSize = blockRoom + maxRows * settings.rowSize;
    this.slotCount = (workers + 1) * SLOTS_PER_THREAD + SPARE_SLOTS;
    this.memorySize = this.slotCount * slotSize;
    this.memory = allocate(this.memorySize);
    const slots = Array.from({ length: this.slotCount }, (_, slot) => {
      const base = this.memory + slot * slotSize;
      return { start: base + HEADROOM, table: base + blockRoom };
    });
    const job = { control: createControl(this.slotCount), file, blockSize, slots, maxRows, settings };
    this.board = new Board(job);
    dispatch(job, workers);
  }

  /** The first block whose slot is not free. The framer's window still lies in the last block that it took. */
  private get horizon(): number {
    return this.taken + this.slotCount - 1;
  }

  /** Gives the next block to the framer's window. Returns its length. */
  takeBlock(): number {
    const { board, framer } = this;
    const block = this.taken;
    board.offerUpTo(this.file ? this.horizon : this.filled, framer.scanner.expectedRun);
    while (!board.isDone(block)) {
      if (this.tuning.waitsForWorkers || !board.work({ kernel, workspace: WORKSPACE, bytes })) board.waitFor(block);
    }
    const { length, prescan } = board.resultOf(block);
    if (prescan) kernel.preload(prescan.table, prescan.rows, framer.scanner.settings.rowSize);
    framer.window.adopt(board.slotOf(block).start, length, prescan);
    this.taken++;
    return length;
  }

  /** Copies bytes of a stream into blocks, and calls `advance` after each block that the framer gets meanwhile. */
  add(piece: Buffer, advance: () => Flow): Flow {
    const { blockSize } = this.tuning;
    for (let copied = 0; copied < piece.length; ) {
      const length = Math.min(piece.length - copied, blockSize - this.partial);
      copyBytes(piece.subarray(copied, copied + length), bytes, this.board.slotOf(this.filled).start + this.partial);
      copied += length;
      this.partial += length;
      if (this.partial < blockSize) break;
      this.endBlock();
      while (this.taken < this.filled && (this.filled === this.horizon || this.board.isDone(this.taken))) {
        this.takeBlock();
        if (advance() === Flow.Enough) return Flow.Enough;
      }
    }
    return Flow.More;
  }

  /** Gives the framer all that `add` has been given. */
  drain(advance: () => Flow): Flow {
    if (this.partial > 0) this.endBlock();
    while (this.taken < this.filled) {
      this.takeBlock();
      if (advance() === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  close(): void {
    this.board.close();
    this.framer.window.reserve(0);
    release(this.memory, this.memorySize);
  }

  private endBlock(): void {
    this.board.setLength(this.filled++, this.partial);
    this.partial = 0;
    this.board.offerUpTo(this.filled, this.framer.scanner.expectedRun);
  }
}
