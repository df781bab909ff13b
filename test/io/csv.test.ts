import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openCsv, openTsv } from "../../src/io/input/converting/csv/convert";
import { jsontool, quietly } from "../support/in-process";
import { readByLines } from "../support/pieces";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const CSV = { name: "in.csv" };
const TSV = { name: "in.tsv" };
const textOf = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 40 });
const cell = textOf('ab1,;|\t"\\\r\n é😀\u0001');
const table = (each) =>
  fc
    .integer({ min: 2, max: 5 })
    .chain((width) => fc.array(fc.array(each, { minLength: width, maxLength: width }), { minLength: 1 }))
    .map((rows) => rows.filter((row) => row.some((text) => text !== "")))
    .filter((rows) => rows.length > 0);
const recordsOf = (rows) => rows.map((row) => Object.fromEntries(row.map((text, column) => [`c${column}`, text])));

describe("properties", () => {
  test("cells are those that csv-parse finds, on the lines where their rows start", async () => {
    const dialect = fc.tuple(fc.constantFrom(...",;\t|"), fc.constantFrom("\n", "\r\n", "\r"), fc.boolean());
    await fc.assert(
      fc.asyncProperty(table(cell), dialect, async (rows, [delimiter, newline, quotesAll]) => {
        const needsQuotes = (text) => quotesAll || /["\r\n]/.test(text) || text.includes(delimiter);
        const written = [Object.keys(recordsOf(rows)[0]), ...rows].map((row) =>
          row.map((text) => (needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text)).join(delimiter),
        );
        const lineOf = (row) => `${written.slice(0, row + 1).join(newline)}${newline}`.split(/\r\n?|\n/).length;
        const text = written.join(newline);
        const expected = parse(text, { delimiter, columns: true, record_delimiter: newline });
        const { stdout } = await jsontool("pick .,%line", text, CSV);
        expect(stdout).toBe(lines(expected.map((record, row) => ({ ...record, line: lineOf(row) }))));
      }),
    );
  });

  test.each(["csv", "csv --bom --out-delimiter ';'", "csv --out-delimiter tab"])(
    "what -o %s writes reads back the same",
    async (format) => {
      await fc.assert(
        fc.asyncProperty(table(cell), async (rows) => {
          const input = lines(recordsOf(rows));
          const { bytes } = await jsontool(`view --no-escape-formulas -o ${format}`, input);
          expect((await jsontool("view", bytes, CSV)).stdout).toBe(input);
        }),
      );
    },
  );

  test("what -o tsv writes reads back the same, unless a cell looks quoted", async () => {
    await fc.assert(
      fc.asyncProperty(table(cell.filter((text) => !text.startsWith('"'))), async (rows) => {
        const input = lines(recordsOf(rows));
        const { bytes } = await jsontool("view --no-escape-formulas -o tsv", input);
        expect((await jsontool("view", bytes, TSV)).stdout).toBe(input);
      }),
    );
  });

  test.each([
    ["CSV", openCsv],
    ["TSV", openTsv],
  ])("any text gives the same %s in pieces of any size", async (_, open) => {
    const text = fc.string({ unit: fc.constantFrom(...'aa1,,;\t\t"\\\r\n\n é\ufeff'), size: "large" });
    const read = (data, size) => readByLines(open, data, size);
    await fc.assert(
      fc.asyncProperty(fc.constantFrom("", "a,b\n", "a\tb\r\n"), text, fc.nat(6), async (header, rest, size) => {
        const data = Buffer.from(header + rest);
        expect(await read(data, size + 1)).toEqual(await read(data, Infinity));
      }),
    );
  });
});

const CLEAN = '{"id":"1","name":"Ann"}\n{"id":"2","name":"Bo"}';

test.each([
  ["semicolons", "id;name\n1;Ann\n2;Bo\n"],
  ["a mark, CR LF and no last line break", "\ufeffid,name\r\n1,Ann\r\n2,Bo"],
  ["UTF-16", Buffer.from("\ufeffid\tname\r\n1\tAnn\r\n2\tBo\r\n", "utf16le")],
  ["gzip", gzipSync("id|name\n1|Ann\n2|Bo\n")],
  ["empty rows", "\n,\nid,name\n\n1,Ann\n,\n  \n2,Bo\n,,,\n\u001a"],
  ["Excel's sep= line", "sep=:\nid:name\n1:Ann\n2:Bo\n"],
  ["a space after each comma", 'id, name\n1, "Ann"\n2, Bo\n'],
  ["names that are lined up", "id ,name \n1,Ann\n2,Bo\n"],
  ["empty columns at the end", "id,name,,\n1,Ann,,\n2,Bo,,\n"],
])("%s", async (_, text) => {
  expect(await quietly("view", text, CSV)).toBe(CLEAN);
});

test.each([
  ["Staff\n", 2],
  ["Staff,\n,\n", 3],
  ["Staff, all sites, 2026\n", 2],
  ["Staff, 2026\n\n", 3],
  ["# Staff\n# from HR\n", 3],
  ['"Staff; all"\nMarch\n\n', 4],
])("the title %j is skipped with a note", async (title, line) => {
  const { stdout, stderr, status } = await jsontool("view", `${title}id,name\n1,Ann\n2,Bo\n`, CSV);
  expect({ stdout, status }).toEqual({ stdout: `${CLEAN}\n`, status: 0 });
  expect(stderr).toMatch(
    new RegExp(`in.csv:1: skipped the title ".*Staff.*"(, 2 rows in all)?, and took line ${line} as the header`),
  );
});

test.each([
  ["view", "id\n1\n\n2\n", '{"id":"1"}\n{"id":"2"}'],
  ["view", 'a\n""\nx;y\nz\n', '{"a":""}\n{"a":"x;y"}\n{"a":"z"}'],
  ["view", ",a\n0,x\ny,z\n", '{"":"0","a":"x"}\n{"":"y","a":"z"}'],
  ["view", 'a,b,\n5" disk,C:\\new,x\n', '{"a":"5\\" disk","b":"C:\\\\new","":"x"}'],
  ["view", "[id],__proto__\n1,2\n", '{"[id]":"1","__proto__":"2"}'],
  ["view --delimiter ,", "a;b\n1;2\n", '{"a;b":"1;2"}'],
  ["view -o json", "a,b\n", "[]"],
  ["map a --infer", 'a\n1.50\n-0\n1E5\n"7"\ntrue\nfalse\n""\n', "1.50\n-0\n1E5\n7\ntrue\nfalse\nnull"],
  ["count -w a:string --infer", "a\n007\n+1\n1.\n.5\n1e\n-\nNaN\n-Infinity\nnull\nTRUE\ntrues\n1 \n", "12"],
  ["map a --infer", "a\n123456789012345678901234567890123456789\n", "123456789012345678901234567890123456789"],
  ["sortedIndexOf 2 --prop a --infer", "a\n1\n2\n", "1"],
])("%s on %j", async (command, text, expected) => {
  expect(await quietly(command, text, CSV)).toBe(expected);
});

test.each([
  ["a\\tb\\n\\\\", "a\tb\n\\"],
  ["C:\\Users\\new", "C:\\Users\\new"],
  ['"Heat"', '"Heat"'],
  ['"Heat', '"Heat'],
  ['"Heat" (1995)', '"Heat" (1995)'],
  ['"say ""hi""\nagain"', 'say "hi"\nagain'],
])("the TSV cell %j", async (written, text) => {
  expect(await quietly("map b", `a\tb\n1\t${written}\n2\tx\n`, TSV)).toBe(`${JSON.stringify(text)}\n"x"`);
});

test("TSV whose header is quoted has quotes and no escapes", async () => {
  expect(await quietly("view", '"a"\t"b"\n"x"\tC:\\new\n', TSV)).toBe('{"a":"x","b":"C:\\\\new"}');
});

test("a file that is called TSV may have another separator, or one column", async () => {
  expect(await quietly("view", "id;name\n1;Ann\n2;Bo\n", TSV)).toBe(CLEAN);
  expect(await quietly("map a -r", "a\nw,x\ny,z\n", TSV)).toBe("w,x\ny,z");
  expect(await quietly("map c -r", "a,b,b\tc\nw,x,y\tz\n", TSV)).toBe("z");
});

test.each([
  ["a,b\nx,1\nTotal,1\n\n", "in.csv:3: the last row looks like a total"],
  ["Who,,What,\na,b,c,d\n1,2,3,4\n", "in.csv:1: the header has no name for column 2"],
  ["a,b ,c\n1,2,3\n4,5,6\n", 'in.csv:1: the name "b " in the header has white space'],
  ["a;b\nx;1\ny;1\u202f234,5\n", 'in.csv:3: "1\u202f234,5" in the column "b" is text'],
])("%j is read as it stands, with a note", async (text, note) => {
  const stderr = expect.stringContaining(note);
  expect(await jsontool("count", text, CSV)).toMatchObject({ stdout: "2\n", stderr, status: 0 });
});

test("--prop notes that the cell FALSE is truthy", async () => {
  const stderr = expect.stringContaining("--where a=true");
  expect(await jsontool("count -p a", "a\ntrue\nFALSE\n", CSV)).toMatchObject({ stdout: "2\n", stderr });
  expect(await quietly("count -p a", "a\nfalls\nfalsehood\n", CSV)).toBe("2");
});

test("a repeated name loses no cell", async () => {
  const { stdout, stderr } = await jsontool("view", "a,a,a_\n1,2,3\n", CSV);
  expect(stdout).toBe('{"a":"1","a__":"2","a_":"3"}\n');
  expect(stderr).toContain('the name "a" is in the header twice');
});

describe("bad rows", () => {
  test.each([
    ["3", "this row has 1 cell, but the header has 2"],
    ['"x\ny",{"k":1},{}', "this row has 3 cells, but the header has 2"],
    ['"3"x,4', "a quoted cell in this row is not closed, or has text after its quote"],
    ['3,"4', "a quote in this row is never closed"],
  ])("%j costs only itself", async (row, complaint) => {
    const text = `a,b\n1,2\n${row}\n5,6\n`;
    const { stdout, stderr, status } = await jsontool("map a", text, CSV);
    expect({ stdout, status }).toEqual({ stdout: '"1"\n"5"\n', status: 2 });
    expect(stderr).toContain(`jsontool: in.csv:3: ${complaint}\n  3 | ${row.split("\n")[0]}\n`);
    for (const flag of ["--lenient", "--keep-text"]) {
      expect(await jsontool(`map a ${flag}`, text, CSV)).toMatchObject({ stdout, status: 0 });
    }
    expect(await jsontool("every -p a", text, CSV)).toMatchObject({ stdout: "", status: 2 });
  });

  test.each([
    ["<!DOCTYPE html>\n<p>Sign in</p>\n", "HTML"],
    ['{"a":1}\n{"a":', "this looks like JSON"],
    ["```csv\na,b\n1,2\n```\n", "code fence"],
    ['"a,b\n1,2\n', "a quote in the header"],
  ])("%j is refused", async (text, cause) => {
    const stderr = expect.stringContaining(cause);
    expect(await jsontool("count", text, CSV)).toMatchObject({ stdout: "", stderr, status: 2 });
  });
});

describe("a decimal comma", () => {
  test.each(["item,price\nx,1,5\ny,2,5\n", "price\n1,5\n2,5\n"])("without quotes in %j is a bad line", async (text) => {
    const stderr = expect.stringContaining("decimal comma");
    expect(await jsontool("stats price", text, CSV)).toMatchObject({ stderr, status: 2 });
  });

  test.each(["item;price\nx;1.234\ny;1.234,5\n", 'item,price\nx,2\ny,"-1,5"\n'])("in %j is told of", async (text) => {
    const told = /in.csv:3: "[-\d.]+,5" in the column "price" is text/;
    expect((await jsontool("stats price", text, CSV)).stderr).toMatch(told);
    expect(await jsontool("stats price --infer --strict", text, CSV)).toMatchObject({ stdout: "", status: 2 });
  });
});

test("bytes that are not UTF-8 pass through, with their line", async () => {
  const text = Buffer.from("a,b\n1,2\nJosé,3\n", "latin1");
  const { bytes, stderr } = await jsontool("map a -r", text, CSV);
  expect(bytes.toString("latin1")).toBe("1\nJosé\n");
  expect(stderr).toContain("in.csv:3: the byte 0xE9 is not UTF-8");
  expect(await quietly("map a -r --encoding latin1", text, CSV)).toBe("1\nJosé");
});

test("a cell of megabytes, and names that are far longer than their cells", async () => {
  const long = 'x""\n'.repeat(700_000);
  expect(await quietly("map b.length", `a,b\n1,"${long}"\n2,y\n`, CSV)).toBe("2100000\n1");
  expect(await quietly("count", `${"n".repeat(5000)},b\n${"1,2\n".repeat(2000)}`, CSV)).toBe("2000");
});

test.each([
  ["in.csv", '[{"a":1},\n{"a":2}]'],
  ["in.yaml", '[{"a":1},\n{"a":2}]'],
  ["in.tsv.gz", gzipSync('[{"a":1},{"a":2}]')],
])("%s that is really JSON reads as JSON", async (name, text) => {
  expect(await quietly("view", text, { name })).toBe('[{"a":1},{"a":2}]');
});

test("threads change neither records nor messages", async () => {
  const rows = Array.from({ length: 3000 }, (_, row) => (row % 701 === 700 ? "bad" : `${row};"x\n${row}";${row},5`));
  const text = `Title\n\na;b;c\n${rows.join("\n")}\n`;
  for (const input of [text, [text, "a,b\n1,2\n", text, "a\n1\n", "b\n2\n"]]) {
    const alone = await jsontool("pick a,b,%line -j 1", input, CSV);
    const tuning = { segmentSize: 2048, bytesPerThread: 1, waitsForWorkers: true };
    expect(await jsontool("pick a,b,%line -j 3", input, { ...CSV, tuning })).toEqual(alone);
  }
});

test.each([
  ["c,c,c_,c,c_,,,_7", ["c", "c__", "c_", "c___", "c____", "", "_7_", "_7"]],
  [Array(300).fill("c").join(), Array.from({ length: 300 }, (_, count) => `c${"_".repeat(count)}`)],
])("repeated names are made distinct (%#)", async (header, names) => {
  const row = names.map(() => 1).join();
  expect(Object.keys(JSON.parse(await quietly("view --no-notes", `${header}\n${row}\n`, CSV)))).toEqual(names);
});

test("a name that is repeated too often for underscores gets its position", async () => {
  const columns = Array.from({ length: 40_000 }, (_, index) => index + 1);
  const text = `${columns.map(() => "c")}\n${columns}\n`;
  expect(await quietly("pick c__,c_40000 --no-notes", text, CSV)).toBe('{"c__":"3","c_40000":"40000"}');
});

describe("a reader by lines", () => {
  const ROWS = Array.from(
    { length: 600 },
    (_, id) => `${id},k${id % 7},"${id % 3 ? "one" : "two\nlines, 1"}",${id % 11}`,
  );
  const TEXT = `id,key,note,n\n${ROWS.join("\n")}\n`;

  test.each([
    ["file", TEXT],
    ["stream", gzipSync(TEXT)],
  ])("shares a %s among the workers", async (kind, data) => {
    const segments = await expectSameAsOneThread("sortBy key then pick id,note,%line", data, {
      ...CSV,
      segmentSize: 900,
    });
    expect(segments[`${kind} merged`]).toBeGreaterThan(3);
  });

  test("gives the same records and messages on any number of threads", async () => {
    const odd = fc.constantFrom("1,2", '1,"x', '1,k,"1,5",2', "", ",,,", "Total,,,9", '1,k,"a"b,2', "1,k,\xe9,2");
    const rows = fc.array(fc.oneof({ weight: 20, arbitrary: fc.constantFrom(...ROWS) }, odd), {
      minLength: 80,
      maxLength: 200,
    });
    const command = fc.constantFrom("view", "countBy key", "sumBy n --lenient --infer", "maxBy n then pick %line");
    const sizes = fc.record({ segmentSize: fc.integer({ min: 50, max: 600 }) });
    const property = fc.asyncProperty(
      rows,
      fc.constantFrom("\n", "\r\n"),
      command,
      sizes,
      async (all, end, line, size) => {
        await expectSameAsOneThread(line, Buffer.from(["id,key,note,n", ...all].join(end), "latin1"), {
          ...CSV,
          ...size,
        });
      },
    );
    await fc.assert(property, { numRuns: runs(60) });
  });

  test.each([
    "count",
    "countBy key",
    "countBy kye",
    "count -w key=note",
    "count -w key=K1",
    "count -i -w KEY=k1",
    "count -w '**~lines'",
    "sumBy n --by key -w id>5",
    "aggregate 'max(length(note)),count(.)' --by 'toUpper(key)'",
    "sortBy n:num then take 5 then pick note",
    "uniqBy . then count",
    "pick id --when n=1",
    "map -e 'keys(.)'",
    "map --fn 'Object.keys'",
  ])("leaves out no cell that `%s` would notice", async (command) => {
    const whole = await jsontool(`omit '["absent"]' then ${command}`, TEXT, CSV);
    expect(await jsontool(command, TEXT, CSV)).toEqual(whole);
  });

  test("warns of a byte that is not UTF-8 in a cell that nobody reads", async () => {
    const { stderr } = await jsontool("countBy a", Buffer.from("a,b\n1,2\n1,\xe9\n", "latin1"), CSV);
    expect(stderr).toMatch(/in\.csv:3.*UTF-8/);
  });

  test.each([TEXT, gzipSync(TEXT)])(
    "reads the last lines with the header's names and their own numbers",
    async (data) => {
      const last = (count) => quietly(`map -e 'id + "@" + %line' -r --last ${count}`, data, CSV);
      expect(await last(2)).toBe("598@800\n599@801");
      // The third line from the end is the second of a cell.
      expect(await last(3)).toBe(await last(2));
      expect(await last(4)).toBe("597@798\n598@800\n599@801");
      expect((await last(5000)).split("\n")).toHaveLength(600);
    },
  );
});
