// Loaded into a worker before the program. It ends the thread once that has read the bytes of its third segment.
const fs = require("node:fs");

const { readSync } = fs;
let reads = 0;

fs.readSync = (fd, buffer, offset, length, position) => {
  const count = readSync(fd, buffer, offset, length, position);
  if (position > 0 && ++reads === 3) process.exit(1);
  return count;
};
