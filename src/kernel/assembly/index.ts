// The kernel's exports. ../instance.ts declares them for TypeScript.

export { writeInOrder } from "./canonical";
export { compact } from "./compact";
export { copy, move } from "./copy";
export { convertRows } from "./csv-rows";
export { addKeys, hashOf, rehash } from "./hash";
export { indent } from "./indent";
export { joinKeys, listKeys, measureKeys } from "./keys";
export { listLeaves } from "./leaves";
export { countCharacters, countFilledLines, countLines, findLineEnd, findLineStart, listLines } from "./lines";
export { endOf, endOfPlain, listChildren } from "./navigate";
export { decodeNumbers, keepExtremes, writeDigits } from "./numbers";
export { search } from "./search";
export { indexValue, indexValues, scanElements, scanLines, scanOne } from "./series";
export { useWorkspace } from "./setup";
export { copyDoublingQuotes, copyIfPlain, copyUnescaped, findAnyOf, findUnprintable } from "./text";
export { scanWrapper } from "./wrappers";
