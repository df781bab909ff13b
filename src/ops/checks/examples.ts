import { describePlace, describeRow, type JsonRecord, type Origin } from "../../json/record";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { Explanation } from "../../query/conditions/condition";
import { lineIn } from "../../query/paths/location";
import type { Example } from "../../results/report";
import { pathInPlaceOf } from "../naming";

const PAGE_SIZE = 1024;

/** The numbers that a page has for each failure. */
enum Field {
  /** Where its message ends. */
  End,
  Line,
  ValueLine,
  Index,
  Count,
}

/** Some failures from one input. There may be millions, and objects would be slow to send and to collect. */
interface Page {
  size: number;
  /** Undefined for rows that a command made. */
  readonly origin: Origin | undefined;
  /** All messages as one string. */
  messages: string;
  numbers: Float64Array;
  /** These two are sparse: most failures have neither. */
  readonly labels: (string | undefined)[];
  readonly paths: (string | undefined)[];
  /** What to add to the lines and to the indexes. */
  readonly linesBefore: number;
  readonly recordsBefore: number;
}

/** The first failures of one rule. */
export class ExampleList implements Mergeable<Page[]>, Iterable<Example> {
  length = 0;
  private pages: Page[] = [];
  /** The page that is being filled, whose messages are not yet joined. */
  private page: Page | undefined;
  private messages: string[] = [];
  private end = 0;
  private readonly numbers: Float64Array;

  constructor(private readonly limit: number) {
    this.numbers = new Float64Array(Math.min(limit, PAGE_SIZE) * Field.Count);
  }

  get isFull(): boolean {
    return this.length >= this.limit;
  }

  add(record: JsonRecord, { message, value }: Explanation, label: string | undefined): void {
    const page = this.pageFor(record.isComputed ? undefined : record.origin);
    const path = pathInPlaceOf(label, record);
    if (label !== undefined) page.labels[page.size] = label;
    if (path !== undefined) page.paths[page.size] = path;
    const first = page.size++ * Field.Count;
    this.messages.push(message);
    this.end += message.length;
    page.numbers[first + Field.End] = this.end;
    page.numbers[first + Field.Line] = record.line;
    page.numbers[first + Field.ValueLine] = lineIn(record, value);
    page.numbers[first + Field.Index] = record.index;
    this.length++;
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
      const size = Math.min(page.size, this.limit - this.length);
      this.pages.push({ ...page, size, linesBefore, recordsBefore });
      this.length += size;
    }
  }

  *[Symbol.iterator](): Iterator<Example> {
    this.endPage();
    for (const page of this.pages) for (let at = 0; at < page.size; at++) yield exampleAt(page, at);
  }

  private pageFor(origin: Origin | undefined): Page {
    if (this.page?.origin !== origin || this.page?.size === PAGE_SIZE) this.endPage();
    const { numbers } = this;
    this.page ??= { size: 0, origin, messages: "", numbers, labels: [], paths: [], linesBefore: 0, recordsBefore: 0 };
    return this.page;
  }

  private endPage(): void {
    const { page } = this;
    if (!page) return;
    page.messages = this.messages.join("");
    page.numbers = page.numbers.slice(0, page.size * Field.Count);
    this.pages.push(page);
    [this.page, this.messages, this.end] = [undefined, [], 0];
  }
}

function exampleAt(page: Page, at: number): Example {
  const { origin, numbers } = page;
  const first = at * Field.Count;
  const hasLines = origin !== undefined && !origin.placesAreOffsets;
  const valueLine = numbers[first + Field.ValueLine] + page.linesBefore;
  const index = numbers[first + Field.Index] + page.recordsBefore;
  return {
    message: page.messages.slice(at > 0 ? numbers[first - Field.Count + Field.End] : 0, numbers[first + Field.End]),
    place: origin ? describePlace(origin, valueLine) : describeRow(index),
    origin,
    line: hasLines ? numbers[first + Field.Line] + page.linesBefore : undefined,
    valueLine: hasLines ? valueLine : undefined,
    index,
    label: page.labels[at],
    path: page.paths[at],
  };
}
