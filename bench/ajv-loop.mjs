// The plain way to validate NDJSON, as a baseline for `check --schema`. Prints the number of valid records.
import { createReadStream, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import Ajv from "ajv";

const [schema, file] = process.argv.slice(2);
const validate = new Ajv().compile(JSON.parse(readFileSync(schema, "utf8")));
let valid = 0;
createInterface({ input: createReadStream(file) })
  .on("line", (line) => {
    if (validate(JSON.parse(line))) valid++;
  })
  .on("close", () => console.log(valid));
