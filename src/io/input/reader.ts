import { closeSync } from "node:fs";
import { BrokenInput, causeOf, errorCode, Failure, type Reporter } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { Origin } from "../../json/record";
import type { Projection } from "../../query/scope";
import type { FramingListener, FramingOptions, Grammar } from "../../scan/contract";
import type { Start } from "../../scan/framer";
import { Framer } from "../../scan/framer";
import { formatNamed, isConverted, readingOf } from "../formats";
import { type ConversionSetup, Remarks } from "./converting/conversion";
import { ConvertingFeed } from "./converting/converting-feed";
import { lookForJson } from "./converting/really-json";
import type { DecodingOptions } from "./decoding/decoding";
import { decodeStream, firstBytesOf, isCompressed, isPlain } from "./decoding/decoding";
import type { ContentType } from "./http/headers";
import { confirmLines } from "./http/media-type";
import { fetchPieces } from "./http/url";
import type { Narrowing } from "./seeking/bisect";
import { holdsLines, SeekableFile } from "./seeking/bisect";
import { StreamEnd, startOfLast } from "./seeking/last-lines";
import type { LocalInput } from "./sources/local";
import { openLocal } from "./sources/local";
import { GIVEN, isUrl, labelOf, placed } from "./sources/names";
import type { InputSpec, Source } from "./sources/source";
import type { Division } from "./streams/feed";
import { Feed, pour } from "./streams/feed";
import type { Heartbeat } from "./streams/heartbeat";
import type { Pieces } from "./streams/pieces";
import type { InputTotals } from "./totals";

/** What the inputs of one thread share. */
export interface ReadingServices {
  readonly reporter: Reporter;
  readonly heartbeat: Heartbeat;
  /** Ends requests, which may be sooner than the run ends. */
  readonly networkSignal: AbortSignal;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly onComment: (name: string) => void;
  readonly givenInput?: Pieces;
}

interface ReaderSetup extends ReadingServices {
  readonly spec: InputSpec;
  readonly framing: Pick<FramingOptions, "names" | "route" | "pathOfChild">;
  readonly totals: InputTotals;
  readonly listener: FramingListener;
  readonly division: Division;
  readonly narrowing: Narrowing | undefined;
  readonly projection: Projection | undefined;
  readonly onNoRecord?: (source: Source) => void;
}

/** Reads a source of any kind into records. */
export class Reader {
  constructor(private readonly setup: ReaderSetup) {}

  async read(source: Source): Promise<Flow> {
    const { totals, onNoRecord } = this.setup;
    const recordsBefore = totals.records;
    const flow = await this.readAnyKind(source);
    if (totals.records === recordsBefore) onNoRecord?.(source);
    return flow;
  }

  private async readAnyKind(source: Source): Promise<Flow> {
    const { name } = source;
    try {
      if (isUrl(name)) return await this.readUrl(source);
      if (name === GIVEN && this.setup.givenInput) return await this.readRaw(source, this.setup.givenInput);
      const local = openLocal(name);
      if (this.canScanInPlace(source, local)) return await this.readFile(source, local);
      return await (this.readUnpacked(source, local) ?? this.readRaw(source, local.pieces()));
    } catch (error) {
      if (isUrl(name)) this.setup.networkSignal.throwIfAborted();
      // Errors of the system have codes that start with E.
      if (!/^E(?!RR_)/.test(errorCode(error) ?? "")) throw error;
      throw new BrokenInput(`cannot read ${labelOf(name)}: ${causeOf(error)}`);
    }
  }

  canScanInPlace(source: Source, local: LocalInput): boolean {
    if (readingOf(source.format).convert) return false;
    return local.size !== undefined && isPlain(firstBytesOf(local), this.decodingOf(source));
  }

  /** Begins at the top of a source, or after the lines of JSON that bisection or --last has skipped. Close the feed in the end. */
  open(source: Source, offset = 0): Feed {
    const { totals } = this.setup;
    const { name, number, format } = source;
    const origin = {
      number,
      name,
      label: labelOf(name),
      placesAreOffsets: offset > 0,
      isConverted: isConverted(format),
      hasCells: format !== undefined && formatNamed(format).separator !== undefined,
    };
    if (!totals.hasJson) totals.startsConverted = origin.isConverted;
    const feed = this.feedFor(source, origin, { offset }, undefined, () => totals.close(feed.framer));
    totals.add(feed.framer);
    if (offset > 0) totals.hasSkipped = true;
    return feed;
  }

  /** Begins at an offset in a file. Another format than JSON is read up to there too, for its header and its line numbers. */
  async openAt(source: Source, fd: number, offset: number): Promise<Feed> {
    if (offset === 0 || !readingOf(source.format).openLines) return this.open(source, offset);
    return this.openSkipping(source, (feed) => feed.readTo(fd, offset));
  }

  /** Begins in the middle of a source that another thread has open, and that counts its values there. */
  resume(source: Source, origin: Origin, start: Start, readerState: unknown): Feed {
    return this.feedFor(source, origin, start, readerState, () => {});
  }

  private async openSkipping(source: Source, skip: (feed: Feed) => Promise<unknown>): Promise<Feed> {
    const feed = this.open(source);
    if (feed instanceof ConvertingFeed) await feed.skipping(() => skip(feed));
    if (feed.offset > 0) this.setup.totals.hasSkipped = true;
    return feed;
  }

  private feedFor(source: Source, origin: Origin, start: Start, readerState: unknown, onClose: () => void): Feed {
    const { spec, framing, listener, heartbeat, reporter } = this.setup;
    const keepsText = spec.keepsText && (!origin.isConverted || readingOf(source.format).isLog);
    const { lenient, strict, isWhole } = spec;
    const framer = new Framer(
      origin,
      { ...framing, grammar: this.grammarOf(source), isWhole, lenient, keepsText, strict },
      listener,
      start,
    );
    const setup = { source, origin, framer, heartbeat, onClose };
    const { openLines } = readingOf(source.format);
    if (!openLines) return new Feed(setup);
    const remarks = new Remarks(reporter, spec.follow);
    return new ConvertingFeed(setup, openLines(this.conversionOf(source, remarks), readerState), remarks, start.offset);
  }

  private conversionOf({ name }: Source, remarks: Remarks): ConversionSetup {
    const { spec, reporter, projection } = this.setup;
    const { cells, keepsText, isEdited, isWhole = false } = spec;
    return { ...cells, keepsText, isEdited, label: labelOf(name), isWhole, projection, reporter, remark: remarks.add };
  }

  private grammarOf({ format }: Source): Grammar {
    return this.setup.spec.isWhole ? "document" : readingOf(format).grammar;
  }

  private decodingOf({ name, format }: Source): DecodingOptions {
    const { spec, onComment, listener } = this.setup;
    const keepsOffsets = listener.series !== undefined;
    const { blankComments } = readingOf(format);
    return {
      encoding: spec.encoding,
      convert: blankComments && ((text) => blankComments(text, () => onComment(name), keepsOffsets)),
    };
  }

  private async readUrl(source: Source): Promise<Flow> {
    const { spec, networkSignal, reporter, environment } = this.setup;
    const body = await fetchPieces(source.name, { ...spec, environment }, networkSignal, (note) => reporter.note(note));
    return this.readRaw(source, body, body);
  }

  private async readFile(source: Source, { fd, size = 0 }: LocalInput): Promise<Flow> {
    try {
      const { last } = this.setup.spec;
      const { start: earliest, end = Infinity } = this.narrow(source, fd, size) ?? { start: 0 };
      const start = last === undefined ? earliest : Math.max(earliest, startOfLast(last, fd, size));
      if (end < size) this.setup.totals.hasSkipped = true;
      return await this.frame(await this.openAt(source, fd, start), (feed) =>
        this.setup.division.readFile(feed, { fd, size, end }),
      );
    } finally {
      closeSync(fd);
    }
  }

  private narrow(source: Source, fd: number, size: number): ReturnType<Narrowing> | undefined {
    const { narrowing } = this.setup;
    if (!narrowing || isConverted(source.format)) return undefined;
    const file = new SeekableFile(fd, size);
    try {
      return holdsLines(file, this.grammarOf(source)) ? narrowing(file) : undefined;
    } finally {
      file.release();
    }
  }

  private readUnpacked(source: Source, local: LocalInput): Promise<Flow> | undefined {
    const { fd, size } = local;
    if (size === undefined || !isCompressed(firstBytesOf(local))) return undefined;
    return this.setup.division.readUnpacked?.(fd, size, (contents) => this.readStream(source, contents));
  }

  private readRaw(source: Source, raw: Pieces, type?: ContentType): Promise<Flow> {
    return this.readStream(source, counting(raw, this.setup.heartbeat), type);
  }

  private async readStream(source: Source, raw: Pieces, type?: ContentType): Promise<Flow> {
    const { heartbeat, division, reporter } = this.setup;
    const remarks = new Remarks(reporter);
    const opened = await heartbeat.waitFor(
      this.openStream(source, raw, remarks, type).catch((error) => placed(error, source.name)),
    );
    if (!opened) return Flow.More;
    const { feed, pieces } = await this.wantedOf(opened.source, placing(opened.pieces, source.name));
    const flow = await this.frame(feed, () => pour(pieces, division.intakeFor(feed), heartbeat));
    if (flow === Flow.More) remarks.tell();
    return flow;
  }

  /** The source comes back without its format, if it has turned out to be JSON. */
  private async openStream(
    source: Source,
    raw: Pieces,
    remarks: Remarks,
    type?: ContentType,
  ): Promise<{ source: Source; pieces: Pieces }> {
    const { spec } = this.setup;
    const { encoding = type?.charset, convert: blankComments } = this.decodingOf(source);
    const decoded = await decodeStream(raw, { encoding, convert: blankComments });
    const { isLines, all: text } = await confirmLines(source.format ? undefined : type?.mediaType, decoded);
    if (isLines) return { source: { ...source, format: "ndjson" }, pieces: text };
    const { isJson, all } = source.mayBeJson ? await lookForJson(text) : { isJson: false, all: text };
    if (isJson) return { source: { ...source, format: undefined }, pieces: all };
    const { convert } = readingOf(source.format);
    if (convert && spec.last !== undefined) {
      throw new Failure(`--last cannot read ${source.format}`, { hint: `start with takeRight ${spec.last}` });
    }
    return { source, pieces: convert?.(all, this.conversionOf(source, remarks)) ?? all };
  }

  /** Only its end shows which lines of a stream are the last. */
  private async wantedOf(source: Source, pieces: Pieces): Promise<{ feed: Feed; pieces: Pieces }> {
    const { spec, heartbeat } = this.setup;
    if (spec.last === undefined) return { feed: this.open(source), pieces };
    const end = new StreamEnd(spec.last);
    if (!readingOf(source.format).openLines) {
      await pour(pieces, end, heartbeat);
      return { feed: this.open(source, end.offset), pieces: end.pieces() };
    }
    const feed = await this.openSkipping(source, (skipping) => {
      end.onDrop = (piece) => skipping.add(piece);
      return pour(pieces, end, heartbeat);
    });
    return { feed, pieces: end.pieces() };
  }

  private async frame(feed: Feed, fill: (feed: Feed) => Promise<Flow>): Promise<Flow> {
    try {
      if ((await fill(feed)) === Flow.Enough || feed.finish() === Flow.Enough) return Flow.Enough;
      this.checkValueCount(feed);
      return Flow.More;
    } finally {
      feed.close();
    }
  }

  private checkValueCount({ source, origin, framer }: Feed): void {
    const { spec, reporter } = this.setup;
    const grammar = this.grammarOf(source);
    const { values } = framer.counts;
    if (spec.isWhole && spec.isChecked && values === 0) throw new BrokenInput("it is empty", { place: origin.label });
    if (grammar === "document" && values === 0 && !spec.allowsEmpty) {
      throw new Failure(`${spec.isWhole ? "--whole" : "--from json"} needs one document, and there is none`, {
        place: origin.label,
        hint: "if that is fine, add --allow-empty",
      });
    }
    const isOneArray = values === 1 && framer.startsWithBracket && !origin.placesAreOffsets;
    if (grammar === "lines" && isOneArray && spec.at === undefined) {
      reporter.warn({
        place: origin.label,
        text: "the whole input is one array, read as one record",
        hint: "to read its elements, add --from json",
      });
    }
  }
}

async function* counting(pieces: Pieces, heartbeat: Heartbeat): Pieces {
  for await (const piece of pieces) {
    heartbeat.bytesRead += piece.length;
    yield piece;
  }
}

async function* placing(pieces: Pieces, name: string): Pieces {
  try {
    yield* pieces;
  } catch (error) {
    placed(error, name);
  }
}
