import fc from "fast-check";

const space = fc.constantFrom("", "", "", " ", "\t", "\n", "\r\n", "  \n  ");
const inlineSpace = fc.constantFrom("", "", " ");

export const numberText = fc.oneof(
  fc.integer().map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/),
);

const stringPart = fc.oneof(
  fc.string({ unit: "grapheme", maxLength: 12 }).map((text) => JSON.stringify(text).slice(1, -1)),
  fc.constantFrom("\\n", '\\"', "\\\\", "\\/", "\\u00e9", "\\ud83d", "},{", "],[", ",", "x".repeat(40)),
);
const stringText = fc.array(stringPart, { maxLength: 3 }).map((parts) => `"${parts.join("")}"`);
const nameText = fc.oneof(fc.constantFrom('"a"', '"b"', '"a.b"', '"\\u0061"'), stringText);

function valueText(gap) {
  const padded = (text) => fc.tuple(gap, text, gap).map((parts) => parts.join(""));
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      numberText,
      stringText,
      fc.constantFrom("true", "false", "null"),
      tie("array"),
      tie("object"),
    ),
    array: fc.array(padded(tie("value")), { maxLength: 4 }).map((items) => `[${items.join(",")}]`),
    object: fc
      .array(fc.tuple(padded(nameText), padded(tie("value"))), { maxLength: 4 })
      .map((members) => `{${members.map((member) => member.join(":")).join(",")}}`),
  }));
}

/** JSON as text, with spellings that JSON.stringify never writes. */
export const jsonText = valueText(space);
export const oneLineText = valueText(inlineSpace);

const junk = fc.constantFrom(
  "404 not found",
  "[INFO] up",
  '{"a":',
  '{"a":"cut',
  "[",
  "{",
  "}",
  "]",
  "",
  '[{"a":1},',
  "web | ",
  "\ufeff",
);

/** Lines of which some are records, some are not, and some are the start or end of one. */
export const dirtyText = fc
  .array(
    fc.tuple(
      fc.oneof({ weight: 6, arbitrary: oneLineText.object }, jsonText.value, junk),
      fc.constantFrom("\n", "\n", "\n", "\r\n", "\r", "", " "),
    ),
    {
      maxLength: 25,
      size: "max",
    },
  )
  .map((parts) => parts.flat().join(""));
