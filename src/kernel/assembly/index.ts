// The kernel's exports. ../instance.ts declares them for TypeScript.

export {
  add,
  calculateAll,
  compareAll,
  divide,
  floorAll,
  markNumbers,
  multiply,
  remainder,
  subtractTimes,
} from "./arithmetic";
export { findCandidates, isCandidate } from "./candidates";
export { writeInOrder } from "./canonical";
export { compareTexts, keepEnds, keepExtremes, keepText, openCells, readCells, touchCells } from "./cells";
export { changeRows } from "./changed-rows";
export {
  classify,
  countUp,
  findAll,
  gather,
  gatherNumbers,
  hasComputed,
  readSlots,
  renumber,
  scatter,
} from "./columns";
export { compact } from "./compact";
export { commonEnd, commonStart, compareBytes } from "./compare";
export { copy, move } from "./copy";
export { convertRows } from "./csv-rows";
export { placesOf } from "./decimals";
export { placeCells, writeCellRows, writeCells } from "./grid";
export { addToCounts, addToExtents, combineExtents, countInGroups, readCounts, widen } from "./groups";
export { addKeys, hashOf, listParts, listStrings, rehash } from "./hash";
export { indent } from "./indent";
export {
  copyValues,
  findBefore,
  findLeast,
  haveSource,
  invert,
  joinKeys,
  joinTexts,
  listCounted,
  listItems,
  listKeys,
  listSortKeys,
  measureKeys,
  rewriteKeys,
  writeRows,
  writeSortedDouble,
} from "./keys";
export { keepLeaders, listNodes } from "./leaders";
export { listLeaves } from "./leaves";
export { countCharacters, countFilledLines, countLines, findLineEnd, findLineStart, listLines } from "./lines";
export { convertLines, endOfConverted } from "./log-lines";
export { dropValues, elementAt, endOf, endOfPlain, listChildren, listElements, nameOf } from "./navigate";
export { areSafeNumbers, decodeNumbers, mayBeNumeric, writeNumber, writeNumbers } from "./numbers";
export { pickOne, writePicked } from "./picking";
export { listEntries, moveRow, packEntries, spanLines, writeRecords } from "./records";
export { scalarAround, search, searchRows } from "./search";
export { indexLines, indexValue, indexValues, scanElements, scanLines, scanOne } from "./series";
export { useWorkspace } from "./setup";
export { recallAll, rememberAll } from "./short-values";
export { indexEntries, mergeEntries, replay, sortEntries, writeEntries } from "./sort";
export { canSetAll, measureObjects, spliceAll } from "./splicing";
export { changeCase, decodeStrings, encodeStrings, measureStrings, sliceStrings, testEnds } from "./strings";
export { findNames } from "./structure";
export { addToSums, combineAllSums, combineSums, readMeans, readSums, totalOf } from "./sums";
export {
  copyAsUtf16,
  copyDoublingQuotes,
  copyIfAscii,
  copyIfPlain,
  copyUnescaped,
  endOfAscii,
  findAnyOf,
  findUnprintable,
  splitStrings,
} from "./text";
export { decodeTimes, localSeconds, readTime } from "./times";
export { scanWrapper } from "./wrappers";
