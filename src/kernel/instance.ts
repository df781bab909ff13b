import type { KeyForm, KeySource, Operation, Rank, SortOption, TimeKind } from "./batch-layout";

type SeriesScanner = (
  start: number,
  end: number,
  options: number,
  names: number,
  table: number,
  rowSize: number,
  maxRows: number,
) => number;

type Mover = (source: number, positions: number, count: number, target: number) => void;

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
  listElements(
    arrays: number,
    first: number,
    count: number,
    from: number,
    listing: number,
    elements: number,
    parents: number,
    capacity: number,
  ): number;
  dropValues(values: number, count: number, target: number): number;
  nameOf(child: number): number;
  elementAt(array: number, index: number): number;
  listLeaves(value: number, places: number, leaves: number, capacity: number, withArrays: boolean): number;

  placeCells(places: number, leaves: number, count: number, cells: number, columns: number): boolean;
  writeCells(dialect: number, cells: number, first: number, columns: number, target: number, limit: number): number;
  writeCellRows(
    dialect: number,
    rows: number,
    first: number,
    count: number,
    places: number,
    leaves: number,
    capacity: number,
    cells: number,
    columns: number,
    target: number,
    limit: number,
  ): number;
  findNames(value: number, lastLetter: number, open: number, levels: number, list: number, capacity: number): number;
  copyUnescaped(quote: number, target: number, asJson: boolean): number;
  copyAsUtf16(quote: number, target: number): number;
  copyIfAscii(quote: number, target: number): number;
  endOfAscii(quote: number): number;
  findAnyOf(start: number, end: number, wanted: number): number;
  findUnprintable(start: number, end: number): number;
  copyIfPlain(value: number, end: number, target: number, unwanted: number): number;
  splitStrings(values: number, count: number, separator: number, length: number, target: number): number;
  encodeStrings(lengths: number, count: number, units: number, target: number): number;
  decodeStrings(values: number, count: number, longest: number, target: number): number;
  testEnds(values: number, count: number, part: number, length: number, atEnd: boolean, yes: number, no: number): void;
  measureStrings(values: number, count: number, numbers: number, scratch: number, room: number): void;
  changeCase(values: number, count: number, first: number, map: number, target: number): number;
  sliceStrings(values: number, count: number, start: number, end: number, target: number): number;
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
  writeInOrder(value: number, target: number, limit: number, work: number, withFewestEscapes: boolean): number;
  packEntries(rows: number, count: number, rowSize: number, keys: number, records: number, target: number): number;
  writeEntries(keys: number, records: number, headerSize: number, count: number, target: number): number;
  listEntries(start: number, end: number, rowSize: number, capacity: number, rows: number, keys: number): number;
  moveRow(row: number, rowSize: number, end: number): number;
  pickOne(members: number, end: number, row: number, position: number, target: number, limit: number): number;
  writePicked(
    members: number,
    end: number,
    rows: number,
    first: number,
    count: number,
    target: number,
    limit: number,
    base: number,
    starts: number,
  ): number;
  measureObjects(rows: number, count: number): number;
  spliceAll(
    splices: number,
    end: number,
    rows: number,
    count: number,
    values: number,
    target: number,
    starts: number,
  ): number;
  spanLines(starts: number, count: number, table: number, rowSize: number): void;
  writeRecords(
    rows: number,
    count: number,
    lead: number,
    trail: number,
    trailEnd: number,
    isRaw: boolean,
    target: number,
    limit: number,
  ): number;
  move(start: number, end: number, target: number): void;

  convertLines(format: number, start: number, end: number, target: number, texts: number): number;
  endOfConverted(): number;
  convertRows(job: number, start: number, end: number, target: number, limit: number): number;
  readSlots(rows: number, count: number, slots: number, slotCount: number, values: number): number;
  classify(values: number, count: number, table: number): number;
  findAll(list: number, count: number, wanted: number, positions: number): number;
  findCandidates(sought: number, values: number, count: number, results: number, settled: number, to: number): number;
  isCandidate(sought: number, value: number): boolean;
  countUp(list: number, count: number, first: number, step: number): void;
  hasComputed(values: number, count: number): boolean;
  gather: Mover;
  gatherNumbers: Mover;
  scatter: Mover;
  renumber(groups: number, count: number, places: number, members: number, size: number): number;

  areSafeNumbers(values: number, numbers: number, count: number): boolean;
  decodeNumbers(values: number, count: number, numbers: number): void;
  writeNumber(number: number, target: number): number;
  writeNumbers(values: number, numbers: number, count: number, target: number): void;
  placesOf(number: number): number;
  add(left: number, right: number): number;
  multiply(left: number, right: number): number;
  divide(left: number, right: number): number;
  remainder(left: number, right: number): number;
  calculateAll(operation: Operation, lefts: number, rights: number, count: number): void;
  markNumbers(numbers: number, count: number, values: number): number;
  compareAll(
    lefts: number,
    rights: number,
    count: number,
    less: number,
    same: number,
    more: number,
    to: number,
  ): number;
  touchCells(cells: number, groups: number, count: number, texts: number): void;
  keepEnds(
    cells: number,
    texts: number,
    groups: number,
    values: number,
    first: number,
    count: number,
    replaces: boolean,
  ): number;
  keepExtremes(
    cells: number,
    texts: number,
    groups: number,
    values: number,
    numbers: number,
    seconds: number,
    nanos: number,
    first: number,
    count: number,
    direction: number,
  ): number;
  compareTexts(left: number, right: number): number;
  mayBeNumeric(string: number): boolean;
  keepText(cell: number, texts: number, value: number): boolean;
  openCells(
    list: number,
    count: number,
    texts: number,
    values: number,
    numbers: number,
    seconds: number,
    nanos: number,
  ): void;
  readCells(cells: number, texts: number, groups: number, count: number, values: number, numbers: number): void;
  addToSums(sums: number, groups: number, numbers: number, first: number, count: number): number;
  combineSums(target: number, source: number): boolean;
  countInGroups(counts: number, groups: number, count: number, results: number, wanted: number): void;
  addToCounts: Mover;
  combineAllSums: Kernel["addToSums"];
  readMeans(sums: number, extents: number, groups: number, count: number, numbers: number): boolean;
  readCounts: Mover;
  combineExtents: Mover;
  addToExtents: Mover;
  widen(extents: number, group: number, count: number, least: number, greatest: number): void;
  subtractTimes(to: number, ends: number, endNanos: number, starts: number, startNanos: number, count: number): void;
  floorAll(numbers: number, count: number, offset: number, unit: number): void;
  totalOf(sum: number): number;
  readSums: Mover;

  readTime(reader: number, value: number, takesEpochs: boolean): TimeKind;
  decodeTimes(
    reader: number,
    values: number,
    count: number,
    takesEpochs: boolean,
    isUtc: boolean,
    seconds: number,
    nanos: number,
  ): number;
  localSeconds(year: number, month: number, day: number, hour: number, minute: number, second: number): number;

  listCounted(addresses: number, count: number, keys: number): void;
  listItems(list: number, size: number, count: number, keys: number): void;
  listSortKeys(
    values: number,
    numbers: number,
    seconds: number,
    nanos: number,
    count: number,
    options: SortOption,
    keys: number,
    target: number,
  ): number;
  writeSortedDouble(rank: Rank, number: number, target: number): number;
  invert(start: number, end: number): void;
  commonStart(left: number, right: number, most: number): number;
  commonEnd(leftEnd: number, rightEnd: number, most: number): number;
  compareBytes(left: number, leftLength: number, right: number, rightLength: number): number;
  findLeast(keys: number, count: number): number;
  findBefore(keys: number, count: number, bound: number, boundLength: number, positions: number): number;
  sortEntries(start: number, count: number, limit: number, work: number, target: number): number;
  changeRows(
    rows: number,
    values: number,
    count: number,
    slot: number,
    node: number,
    ancestors: number,
    ancestorCount: number,
    table: number,
    rowSize: number,
  ): void;
  canSetAll(splices: number, end: number, rows: number, count: number): boolean;
  indexLines(starts: number, count: number, names: number, table: number, rowSize: number): void;
  listNodes(start: number, first: number, end: number, target: number): void;
  keepLeaders(start: number, nodes: number, nodesEnd: number, quota: number, heaps: number, bits: number): number;
  replay(tree: number, heads: number, size: number, run: number): void;
  mergeEntries(tree: number, heads: number, ends: number, size: number, target: number, limit: number): number;
  indexEntries(
    start: number,
    end: number,
    headerSize: number,
    isIndexed: boolean,
    names: number,
    table: number,
    rowSize: number,
    list: number,
    capacity: number,
  ): number;
  writeRows(
    lists: number,
    width: number,
    stride: number,
    count: number,
    opener: number,
    labels: number,
    to: number,
    starts: number,
  ): number;
  listKeys(values: number, count: number, form: KeyForm, keys: number): number;
  rewriteKeys(
    values: number,
    count: number,
    form: KeyForm,
    keys: number,
    work: number,
    target: number,
    limit: number,
  ): number;
  haveSource(keys: number, positions: number, count: number, source: KeySource): boolean;
  measureKeys(keys: number, count: number): number;
  copyValues(keys: number, count: number, target: number, values: number): number;
  joinTexts(lists: number, width: number, stride: number, count: number, target: number, values: number): number;
  joinKeys(lists: number, width: number, stride: number, count: number, hasLengths: boolean, target: number): void;
  addKeys(table: number, keys: number, count: number, numbers: number): void;
  listStrings: Mover;
  listParts(table: number, numbers: number, count: number, later: number, keys: number): void;
  rehash(table: number, oldSlots: number, oldCount: number): void;
  listLines(start: number, end: number, count: number, list: number): number;
  indexValues(values: number, count: number, names: number, table: number, rowSize: number): void;
  recallAll(table: number, values: number, count: number, numbers: number, unknown: number): number;
  rememberAll(table: number, values: number, count: number, numbers: number, room: number): number;
  hashOf(seed: number, start: number, end: number): number;
  search(needleList: number, value: number, end: number): number;

  searchRows(needleList: number, rows: number, count: number, sightings: number): void;
  scalarAround(address: number, top: number): number;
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
