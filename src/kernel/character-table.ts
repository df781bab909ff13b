import { CharacterMap, Mapped } from "./batch-layout";
import { allocateForGood, bytes, unaligned, wordAt, words } from "./heap";

/** Tells the kernel what characters turn into. It lasts as long as the thread, and learns only those that turn up. */
export class CharacterTable {
  private map = 0;

  /** `convert` gives undefined for a character whose result depends on what stands around it. */
  constructor(private readonly convert: (character: string) => string | undefined) {}

  /** That of its CharacterMap. */
  get address(): number {
    if (this.map === 0) {
      this.map = allocateForGood(CharacterMap.Size);
      bytes.fill(Mapped.Unknown, this.map, this.map + CharacterMap.Size);
    }
    return this.map;
  }

  /** Call it after the kernel has used the map. Until then, the kernel leaves strings with new characters alone. */
  learn(): void {
    const { map } = this;
    for (let left = wordAt(map + CharacterMap.NewCount); left > 0; left--) {
      const code = unaligned.getUint16(map + CharacterMap.New + 2 * (left - 1), true);
      const entry = map + CharacterMap.Units + 2 * code;
      if (unaligned.getUint16(entry, true) === Mapped.Unknown) unaligned.setUint16(entry, this.unitOf(code), true);
    }
    words[(map + CharacterMap.NewCount) >> 2] = 0;
  }

  /** The kernel writes a unit as it is, so one that JSON must escape is irregular too. */
  private unitOf(code: number): number {
    const result = this.convert(String.fromCharCode(code));
    return result?.length === 1 && JSON.stringify(result).length === 3 ? result.charCodeAt(0) : Mapped.Irregular;
  }
}
