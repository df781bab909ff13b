export function isRelative(reference: string): boolean {
  return !/^[a-z][a-z\d+.-]*:/i.test(reference);
}

/** A reference's address, and its decoded fragment. */
export function splitFragment(reference: string): [string, string] {
  const at = reference.indexOf("#");
  return at === -1 ? [reference, ""] : [reference.slice(0, at), decodePercents(reference.slice(at + 1))];
}

/** A `%` that starts no escape stands for itself. */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Undefined if there is no such URL, as for a file name against a URN. */
export function resolveUri(address: string, base?: string): string | undefined {
  if (address === "") return base;
  return URL.canParse(address, base) ? new URL(address, base).href : undefined;
}
