// Values of every kind that the program tells apart, as JSON text.

const quoted = (texts) => texts.map((text) => JSON.stringify(text));

export const ODD_VALUES = [
  ...["null", "true", "false", "0", "-0", "-7", "500", "500.0", "5e2", "1.50", "9007199254740993", "1e308"],
  ...['""', '"500"', '"007"', '"true"', '"caf\\u00e9"', '"café"', '"\\ud83d"', '"a\\/b"', '"31 Jan 2026"'],
  ...["[]", "{}", "[1,[2,null]]", '{"b":1,"a":{"id":2}}', '{"a":{"id":2},"b":1}', '"false"', '"null"', "[500]"],
];

export const BIG_INTEGERS = [
  ...["9007199254740991", "9007199254740992", "9007199254740993", "-9007199254740993", "2147483648", "-2147483649"],
  ...["4294967296", "999999999999999", "9223372036854775807", "18446744073709551616", "1000000000000000000000"],
  ...["123456789012345678901234567890", '"9007199254740993"', "0", "1", "-1"],
];

export const DECIMALS = [
  ...["0.1", "0.2", "0.3", "0.30000000000000004", "1.005", "2.5", "-2.5", "-0.5", "1.10", "100.00", "0.0", "-0.0"],
  ...["1e3", "1E+2", "2.5e-3", "1e-7", "1e21", "123456789.123456", "3.141592653589793", "0.000001", "99.995", "7"],
];

export const NUMERIC_STRINGS = [
  ...quoted(["0", "5", "9", "10", "42", "-3", "1.50", "0.1", "1e3", "250", "-0.25", "12345678901234567890"]),
  ...quoted(["007", "+5", " 12", ".5", "5.", "0x1F", "1,5", "", "NA"]),
  ...['"\\u0034\\u0032"', "42", "null"],
];

export const TEXTS = [
  ...quoted(["", " ", "a", "A", "abc", "a,b,,c", "  padded\t", "Hello World", "x=1&y=a b", "it's", 'a "b" c']),
  ...quoted(["C:\\temp\\new", "line\r\nbreak", "nul\0bell\x07", "100%", "$1 $& {x}", "-1+2", "@me", "a.b", "10"]),
  ...quoted(["café", "cafe\u0301", "CAFÉ", "Straße", "İstanbul", "ΟΔΟΣ", "привет", "日本語のテキスト", "שלום", "ﬁ"]),
  ...quoted(["🎉", "a🎉b", "👨‍👩‍👧", "\uffff", "\u00a0wide\u2003", "a\u2028b", "long ".repeat(30)]),
  ...quoted(["user 4711 from 10.0.0.7 got 'x'", "job 3f2b8c1e-9a4d-4e6f-8b7a-0c1d2e3f4a5b at 0xdeadbeef"]),
  ...['"caf\\u00e9"', '"\\u0061bc"', '"\\ud83c\\udf89"', '"\\udf89 lone"', '"a\\/b"'],
];

export const VERSIONS = quoted(["1.2.3", "1.10.0", "1.9.0", "v2.1", "v10", "2.0.0-rc.1", "2.0.0", "2.0.0+b5", "next"]);
export const ADDRESSES = quoted(["10.0.0.7", "10.200.3.4", "192.168.1.20", "::1", "2001:db8::7", "::ffff:10.0.0.1"]);
export const ENCODED = quoted(["aGVsbG8=", "Y2Fmw6k", "Pz8_Pg==", "a%20b%2Fc", "%E6%9D%8E+x", "%zz", '{"a":[1.0]}']);

/** The turn of a year, the ends of months, and the hours in which clocks change in Europe and America. */
const NOTABLE_TIMES = [
  ...["2025-12-31T23:30:00Z", "2026-01-31T12:00:00Z", "2026-02-28T23:59:59Z", "2026-03-01T10:00:00Z"],
  ...["2026-03-08T07:00:00Z", "2026-03-29T01:00:00Z", "2026-10-25T01:00:00Z", "2026-11-01T06:00:00Z"],
].map(Date.parse);

export function makeTime(random) {
  const shift = random.pick([0, 0, 1, 1000, 60_000, 1_800_000, 86_400_000]) * random.integer(-3, 3);
  const time = new Date(random.pick(NOTABLE_TIMES) + shift);
  const [date, clock, fraction] = time.toISOString().split(/[T.Z]/);
  const [, day, month, year] = time.toUTCString().split(" ");
  const [iso, milliseconds] = [`${date}T${clock}`, time.getTime()];
  const seconds = Math.floor(milliseconds / 1000);
  if (random.chance(0.25)) {
    const epochs = [seconds, milliseconds / 1000, milliseconds, `${milliseconds}123`, `${milliseconds}123456`];
    return String(random.pick([...epochs, `"${seconds}"`, `"${milliseconds}"`]));
  }
  const written = [
    ...[`${iso}Z`, `${iso}.${fraction}Z`, `${iso}.${fraction}456789Z`, `${iso}+01:00`, `${iso}-0330`, `${iso}+09`],
    ...[iso, date, iso.slice(0, 13), `${date} ${clock.slice(0, 5)}`, `${date} ${clock},${fraction}`],
    ...[`${date.replaceAll("-", "/")} ${clock}`, `${Number(day)} ${month} ${year}`, time.toUTCString()],
    ...[`${day}/${month}/${year}:${clock} +0100`, `${iso}+01:00[Europe/Paris]`, `${date} ${clock} CET`],
    ...[`${date} ${clock} +0300 +03`, `${date} ${clock}.${fraction} +0000 UTC m=+0.001`],
  ];
  return JSON.stringify(random.pick(random.chance(0.97) ? written : ["01/02/2026", "20260301", "2026-02-30"]));
}
