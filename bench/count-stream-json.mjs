// Counts the levels in an NDJSON file with stream-json's tokenizer.
import { createReadStream } from "node:fs";
import { parser } from "stream-json/parser.js";
import { streamValues } from "stream-json/streamers/stream-values.js";

const counts = {};
const tokens = createReadStream(process.argv[2]).pipe(parser.asStream({ jsonStreaming: true, streamValues: false }));
for await (const { value } of tokens.pipe(streamValues.asStream()))
  counts[value.level] = (counts[value.level] ?? 0) + 1;
console.log(JSON.stringify(counts));
