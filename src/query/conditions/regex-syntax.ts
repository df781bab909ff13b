// Reads the source of a valid JavaScript regular expression.

const ESCAPE = String.raw`\\(?:u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|c[a-z]|p\{[^}]*\}|0[0-7]{0,2}|.)`;
const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|${CLASS}|\(\?(?:<?[=!]|<[^>]*>|:)|\{\d+(?:,\d*)?\}|.`, "gisu");
const CLASS_MEMBER = new RegExp(`${ESCAPE}|.`, "gisu");

/** What `\s` is in JavaScript, and all that it is not. RE2's has only five members. */
const SPACE = String.raw`\t-\r \xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;
const NOT_SPACE = String.raw`\x00-\x08\x0e-\x1f!-\x9f\xa1-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`;
const ANYTHING = String.raw`\x00-\x{10ffff}`;
/** Choices multiply, so this many can still be tried one by one. */
const HARMLESS_CHOICES = 8;

function tokensOf(source: string): string[] {
  return source.match(TOKEN) ?? [];
}

/** Whether backtracking could take more than a small number of tries at each position. */
export function repeatsOrBranches(source: string): boolean {
  const tokens = tokensOf(source);
  const choices = tokens.filter((token) => token === "|" || token === "?").length;
  return choices > HARMLESS_CHOICES || tokens.some((token) => /^([*+]$|\{\d)/.test(token));
}

/** Lookaround and back-references, which no linear engine can run. */
export function needsBacktracking(source: string): boolean {
  return tokensOf(source).some((token) => /^(\(\?<?[=!]|\\[1-9k])/.test(token));
}

/** The same pattern in RE2's syntax. */
export function toRe2(source: string, isUnicode: boolean): string {
  const translate = (token: string): string => {
    if (token.startsWith("[")) return translateClass(token, isUnicode);
    if (token.startsWith("(")) return "(?:";
    if (token === ".") return String.raw`[^\n\r\x{2028}\x{2029}]`;
    if (token === "\\b" || token === "\\B" || !token.startsWith("\\")) return token;
    return `[${translateMember(token, isUnicode)}]`;
  };
  return tokensOf(source).map(translate).join("");
}

function translateClass(token: string, isUnicode: boolean): string {
  const negation = token.startsWith("[^") ? "^" : "";
  const members = token.slice(1 + negation.length, -1).match(CLASS_MEMBER) ?? [];
  if (members.length === 0) return negation ? `[${ANYTHING}]` : `[^${ANYTHING}]`;
  const isSet = (member: string | undefined) => /^\\[dsw]$/i.test(member ?? "");
  const translated = members.map((member, index) => {
    const isRangeDash = member === "-" && !isSet(members[index - 1]) && !isSet(members[index + 1]);
    return isRangeDash ? member : translateMember(member, isUnicode);
  });
  return `[${negation}${translated.join("")}]`;
}

function translateMember(member: string, isUnicode: boolean): string {
  if (member === "\\s") return SPACE;
  if (member === "\\S") return NOT_SPACE;
  if (/^\\[dDwWfnrtv]$/.test(member)) return member;
  if (isUnicode && /^\\p\{/i.test(member)) return member.replace(/\{\w+=/, "{");
  return `\\x{${codePointOf(member).toString(16)}}`;
}

function codePointOf(member: string): number {
  if (member === "\\b") return 8;
  if (/^\\[ux]./.test(member)) return Number.parseInt(member.replace(/^\\.\{?/, ""), 16);
  if (/^\\c./.test(member)) return member.charCodeAt(2) % 32;
  if (member.startsWith("\\0")) return Number.parseInt(member.slice(1), 8);
  return member.codePointAt(member.startsWith("\\") ? 1 : 0) ?? 0;
}
