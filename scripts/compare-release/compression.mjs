import { gzipSync } from "node:zlib";

const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const ZSTD_BLOCK_SIZE = 1000;

/** In two members, as `cat a.gz b.gz` gives. */
export function gzip(data) {
  const middle = data.length >> 1;
  return Buffer.concat([data.subarray(0, middle), data.subarray(middle)].map((part) => gzipSync(part, { level: 1 })));
}

/** A frame of stored blocks, because Node 20 has no zstd compressor. */
export function zstd(data, windowLog) {
  const parts = [Buffer.from([...ZSTD_MAGIC, 0, (windowLog - 10) << 3])];
  for (let start = 0; start <= data.length; start += ZSTD_BLOCK_SIZE) {
    const block = data.subarray(start, start + ZSTD_BLOCK_SIZE);
    const isLast = block.length < ZSTD_BLOCK_SIZE;
    const header = Buffer.alloc(3);
    header.writeUIntLE((block.length << 3) | Number(isLast), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}
