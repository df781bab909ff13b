// Every repeat here is bounded or cannot be entered twice, so a search takes linear time.

const QUOTED = /"(?:[^"\\]|\\.){0,1000}"|(?<!\w)'[^']{0,1000}'(?!\w)/;
const URL_ADDRESS = /\b[a-z][a-z\d+]{1,15}:\/\/[^\s"'<>)]*[^\s"'<>).,;:]/;
const EMAIL_ADDRESS = /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/;
const UUID = /(?<![a-z\d])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![a-z\d])/;
/** IPv6 and hardware addresses. One digit is asked for, so that `Face::add` stays. */
const COLON_ADDRESS =
  /(?<![\w:])(?=[a-f:]{0,39}\d)[\da-f]{0,4}(?::[\da-f]{0,4}){1,6}:[\da-f]{1,4}(?:\.\d{1,3}){0,3}(?!\w)/;
const HEX_ID = /(?<![a-z\d])(?:0x[\da-f]+|(?=[a-f]{0,64}\d)[\da-f]{6,})(?![a-z\d])/;
/** With its fraction, and so also an IPv4 address and its port. Digits that end a word, as in `utf8`, stay. */
const NUMBER = /(?:(?<!\S)-)?(?<![a-z\d])\d+(?:[.:]\d+){0,8}/;

let varying: RegExp | undefined;

/** Writes `<*>` for what varies between messages of one kind. */
export function mask(message: string): string {
  varying ??= new RegExp(
    [QUOTED, URL_ADDRESS, EMAIL_ADDRESS, UUID, COLON_ADDRESS, HEX_ID, NUMBER].map(({ source }) => source).join("|"),
    "gi",
  );
  return message.replace(varying, "<*>");
}
