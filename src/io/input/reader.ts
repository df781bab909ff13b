import { closeSync } from "node:fs";
import { causeOf, errorCode, Failure, type Reporter } from "../../base/failure";
import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import type { JsonRecord } from "../../json/record";
import type { InputPlan, Tuning } from "../../run/plan";
import type { FramingListener, FramingOptions, InputCensus, InputFormat } from "../../scan/contract";
import { Framer } from "../../scan/framer";
import type { BadLines } from "./bad-lines";
import { holdsLines } from "./bisect";
import { type DecodingOptions, decode, isPlain, signatureOf } from "./decoding";
import { Feed } from "./feed";
import type { Pacer } from "./heartbeat";
import { type LocalInput, openLocal } from "./local";
import { formatByName, isUrl, labelOf } from "./names";
import type { Narrowing } from "./narrowing";
import type { Pieces } from "./pieces";
import { SeekableFile } from "./seekable-file";
import { fetchPieces } from "./url";

const DEFAULT_TUNING: Tuning = { blockSize: MIB, bytesPerThread: 32 * MIB };

export interface ReaderSetup {
  readonly input: InputPlan;
  readonly framing: Omit<FramingOptions, "format" | "lenient">;
  readonly allowsEmpty: boolean;
  readonly threads: number | undefined;
  readonly tuning: Tuning | undefined;
  readonly census: InputCensus;
  readonly badLines: BadLines;
  readonly reporter: Reporter;
  readonly pacer: Pacer;
  /** Ends requests, which may be sooner than the run ends. */
  readonly networkSignal: AbortSignal;
  readonly narrowing?: Narrowing;
  readonly onComment?: (name: string) => void;
  readonly push: (record: JsonRecord) => Flow;
}

/** Reads inputs of any kind into records. */
export class Reader {
  private readonly listener: FramingListener;

  constructor(private readonly setup: ReaderSetup) {
    const { push, badLines, reporter } = setup;
    this.listener = {
      record: push,
      badLine: (describe) => badLines.add(describe),
      warn: (message) => reporter.warn(message),
    };
  }

  async read(name: string): Promise<Flow> {
    const { input, networkSignal, reporter } = this.setup;
    try {
      if (isUrl(name))
        return await this.readStream(
          name,
          await fetchPieces(name, input, networkSignal, (note) => reporter.note(note)),
        );
      const local = openLocal(name);
      return await (this.canScanInPlace(name, local)
        ? this.readFile(name, local)
        : this.readStream(name, local.pieces()));
    } catch (error) {
      if (isUrl(name)) networkSignal.throwIfAborted();
      // Errors of the system have codes that start with E.
      if (!/^E(?!RR_)/.test(errorCode(error) ?? "")) throw error;
      throw new Failure(`cannot read ${labelOf(name)}: ${causeOf(error)}`);
    }
  }

  canScanInPlace(name: string, local: LocalInput): boolean {
    return local.size !== undefined && isPlain(signatureOf(local), this.decoding(name));
  }

  /** A framer for an input, and what feeds it. Release the framer in the end. */
  open(name: string, offset?: number): { framer: Framer; feed: Feed } {
    const { input, framing, census, pacer, tuning = DEFAULT_TUNING, threads } = this.setup;
    const origin = { name, label: labelOf(name), placesAreOffsets: offset !== undefined };
    const options = { ...framing, format: this.formatOf(name), lenient: input.lenient };
    const framer = new Framer(origin, options, census, this.listener, offset);
    return { framer, feed: new Feed(framer, pacer, tuning, threads) };
  }

  private formatOf(name: string): InputFormat {
    return this.setup.input.format ?? formatByName(name);
  }

  private decoding(name: string): DecodingOptions {
    const { input, onComment } = this.setup;
    return { encoding: input.encoding, isJsonc: this.formatOf(name) === "jsonc", onComment: () => onComment?.(name) };
  }

  private async readFile(name: string, { fd, size = 0 }: LocalInput): Promise<Flow> {
    const { narrowing } = this.setup;
    const file = new SeekableFile(fd, size);
    try {
      const range = narrowing && holdsLines(file, this.formatOf(name)) ? narrowing(file) : undefined;
      const { start, end } = range ?? { start: 0, end: undefined };
      if (start > 0 || (end ?? size) < size) this.setup.census.hasSkipped = true;
      return await this.frame(name, start > 0 ? start : undefined, (feed) => feed.fromFile({ fd, start, end, size }));
    } finally {
      file.release();
      closeSync(fd);
    }
  }

  private async readStream(name: string, raw: Pieces): Promise<Flow> {
    const { pacer } = this.setup;
    const counted = counting(raw, pacer);
    const decoded = await pacer.waitFor(decode(counted, this.decoding(name)).catch((error) => placed(error, name)));
    return decoded
      ? this.frame(name, undefined, (feed) => feed.fromStream(placing(decoded.pieces, name), decoded.isPlain))
      : Flow.More;
  }

  private async frame(name: string, offset: number | undefined, fill: (feed: Feed) => Promise<Flow>): Promise<Flow> {
    const { reporter, allowsEmpty, framing } = this.setup;
    const { framer, feed } = this.open(name, offset);
    try {
      if ((await fill(feed)) === Flow.Enough) return Flow.Enough;
      const [format, place] = [this.formatOf(name), labelOf(name)];
      if (format === "json" && framer.topLevel.count === 0 && !allowsEmpty) {
        throw new Failure("--from json needs one document, and there is none", {
          place,
          hint: "if that is fine, add --allow-empty",
        });
      }
      if (format === "ndjson" && framer.topLevel.isOnlyOneArray && !framing.route && offset === undefined) {
        reporter.warn({
          place,
          text: "the whole input is one array, read as one record",
          hint: "to read its elements, add --from json",
        });
      }
      return Flow.More;
    } finally {
      framer.release();
    }
  }
}

async function* counting(pieces: Pieces, pacer: Pacer): Pieces {
  for await (const piece of pieces) {
    pacer.bytesRead += piece.length;
    yield piece;
  }
}

/** Sources and decoders do not know their input's name. */
function placed(error: unknown, name: string): never {
  throw error instanceof Failure && !error.detail.place
    ? Failure.from({ ...error.detail, place: labelOf(name) })
    : error;
}

async function* placing(pieces: Pieces, name: string): Pieces {
  try {
    yield* pieces;
  } catch (error) {
    placed(error, name);
  }
}
