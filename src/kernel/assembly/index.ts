// The kernel's exports. ../instance.ts declares them for TypeScript.

export { checksumBlock, checksumFinish, checksumStart } from "./checksum";
export { compact } from "./compact";
export { copy, move } from "./copy";
export { countCharacters, countFilledLines, countLines, findLineEnd, findLineStart } from "./lines";
export { endOf, endOfPlain, listChildren } from "./navigate";
export { preload, scanElements, scanLines, scanOne } from "./runs";
export { search } from "./search";
export { useWorkspace } from "./setup";
