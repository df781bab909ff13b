import { describePlace, describeRow, type JsonRecord, type Origin } from "../../json/record";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { Explanation } from "../../query/conditions/condition";
import { lineIn } from "../../query/paths/location";
import type { Example } from "../../results/report";
import { pathInPlaceOf } from "../naming";

const PAGE_SIZE = 1024;

/** Some failures, with a list for each field. There may be millions, and objects would be slow to send and to collect. */
interface Page {
  /** All messages as one string, which ends each at its item in `ends`. */
  messages: string;
  readonly ends: number[];
  readonly labels: (string | undefined)[];
  readonly paths: (string | undefined)[];
  /** Undefined for a row that a command made. */
  readonly origins: (Origin | undefined)[];
  readonly lines: number[];
  readonly valueLines: number[];
  readonly indexes: number[];
  /** What to add to the lines and to the indexes. */
  readonly linesBefore: number;
  readonly recordsBefore: number;
}

function emptyPage(): Page {
  return {
    messages: "",
    ends: [],
    labels: [],
    paths: [],
    origins: [],
    lines: [],
    valueLines: [],
    indexes: [],
    linesBefore: 0,
    recordsBefore: 0,
  };
}

/** The first failures of one rule. */
export class ExampleList implements Mergeable<Page[]>, Iterable<Example> {
  length = 0;
  private pages: Page[] = [];
  private page = emptyPage();
  /** Those of that page, which are not yet joined. */
  private messages: string[] = [];

  constructor(private readonly limit: number) {}

  get isFull(): boolean {
    return this.length >= this.limit;
  }

  add(record: JsonRecord, { message, value }: Explanation, label: string | undefined): void {
    const { page } = this;
    this.messages.push(message);
    page.ends.push((page.ends.at(-1) ?? 0) + message.length);
    page.labels.push(label);
    page.paths.push(pathInPlaceOf(label, record));
    page.origins.push(record.isComputed ? undefined : record.origin);
    page.lines.push(record.line);
    page.valueLines.push(lineIn(record, value));
    page.indexes.push(record.index);
    this.length++;
    if (page.ends.length === PAGE_SIZE) this.endPage();
  }

  save(): Page[] {
    this.endPage();
    const { pages } = this;
    [this.pages, this.length] = [[], 0];
    return pages;
  }

  merge(saved: Page[], { linesBefore, recordsBefore }: Arrival): void {
    this.endPage();
    for (const page of saved) {
      if (this.isFull) return;
      page.ends.splice(this.limit - this.length);
      this.pages.push({ ...page, linesBefore, recordsBefore });
      this.length += page.ends.length;
    }
  }

  *[Symbol.iterator](): Iterator<Example> {
    this.endPage();
    for (const page of this.pages) for (let at = 0; at < page.ends.length; at++) yield exampleAt(page, at);
  }

  private endPage(): void {
    if (this.messages.length === 0) return;
    this.page.messages = this.messages.join("");
    this.pages.push(this.page);
    [this.page, this.messages] = [emptyPage(), []];
  }
}

function exampleAt(page: Page, at: number): Example {
  const origin = page.origins[at];
  const hasLines = origin !== undefined && !origin.placesAreOffsets;
  const valueLine = page.valueLines[at] + page.linesBefore;
  const index = page.indexes[at] + page.recordsBefore;
  return {
    message: page.messages.slice(at > 0 ? page.ends[at - 1] : 0, page.ends[at]),
    place: origin ? describePlace(origin, valueLine) : describeRow(index),
    origin,
    line: hasLines ? page.lines[at] + page.linesBefore : undefined,
    valueLine: hasLines ? valueLine : undefined,
    index,
    label: page.labels[at],
    path: page.paths[at],
  };
}
