import type { KeyForm } from "./group-layout";

type SeriesScanner = (
  start: number,
  end: number,
  options: number,
  names: number,
  table: number,
  rowSize: number,
  maxRows: number,
) => number;

/** The exports of ./assembly/, where each is described. */
export type Kernel = {
  useWorkspace(address: number): void;
  scanOne(start: number, end: number, options: number, names: number, row: number, size: number, depth: number): number;
  indexValue(start: number, names: number, row: number, size: number): boolean;
  scanLines: SeriesScanner;
  scanElements: SeriesScanner;
  scanWrapper(...args: [...Parameters<SeriesScanner>, route: number, depth: number]): number;

  endOf(value: number): number;
  endOfPlain(value: number): number;
  listChildren(container: number, from: number, list: number, capacity: number): number;
  listLeaves(value: number, places: number, leaves: number, capacity: number, withArrays: boolean): number;

  copyUnescaped(quote: number, target: number): number;
  findAnyOf(start: number, end: number, wanted: number): number;
  findUnprintable(start: number, end: number): number;
  copyIfPlain(value: number, end: number, target: number, unwanted: number): number;
  copyDoublingQuotes(start: number, end: number, target: number): number;

  copy(start: number, end: number, target: number): number;
  compact(start: number, end: number, target: number): number;
  indent(
    start: number,
    end: number,
    target: number,
    limit: number,
    margin: number,
    marginEnd: number,
    breakLength: number,
    step: number,
  ): number;
  writeInOrder(value: number, target: number, work: number): number;
  move(start: number, end: number, target: number): void;

  convertRows(job: number, start: number, end: number, target: number, limit: number): number;

  decodeNumbers(values: number, count: number, numbers: number): void;
  writeDigits(integer: number, target: number): number;
  keepExtremes(
    cells: number,
    groups: number,
    values: number,
    numbers: number,
    first: number,
    count: number,
    direction: number,
  ): number;
  listKeys(values: number, count: number, form: KeyForm, keys: number): number;
  measureKeys(keys: number, count: number): number;
  joinKeys(lists: number, width: number, stride: number, count: number, target: number, joined: number): void;
  addKeys(table: number, keys: number, count: number, numbers: number): void;
  rehash(table: number, oldSlots: number, oldCount: number): void;
  listLines(start: number, end: number, count: number, list: number): void;
  indexValues(values: number, count: number, names: number, table: number, rowSize: number): void;
  hashOf(seed: number, start: number, end: number): number;
  search(needleList: number, value: number, end: number): number;

  findLineEnd(start: number, end: number): number;
  findLineStart(start: number, end: number): number;
  countLines(start: number, end: number): number;
  countFilledLines(start: number, end: number): number;
  countCharacters(start: number, end: number): number;
};

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, workspace: number): Kernel {
  const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports as Kernel;
  kernel.useWorkspace(workspace);
  return kernel;
}
