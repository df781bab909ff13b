import { UsageError } from "../../../../base/failure";

/** The value of --delimiter or --out-delimiter. What numbers, quotes and escapes are made of cannot separate cells. */
export function requireDelimiter(text: string, flag: string): string {
  if (text === "\\t" || text.toLowerCase() === "tab") return "\t";
  if (/^[^\0\r\n"\\.+\-a-zA-Z\d\x7f-\uffff]$/.test(text)) return text;
  throw new UsageError(
    `${flag} needs one ASCII character that can separate cells, not "${text}"`,
    `for example: ${flag} ';' or ${flag} tab`,
  );
}
