import { createHash } from "node:crypto";

/** Choices that depend only on `name`, so that a case can be made again without the ones before it. */
const PLAINER = {
  blanks: (text) => text.replace(/^"(|NA|null)"$/, '"blank"'),
  truths: (text) => text.replace(/^(true|false)$/, "null"),
  "combining accents": (text) => text.normalize(),
  "surrogate pairs": (text) => text.replace(/[\u{10000}-\u{10ffff}]|\\ud8..\\ud[c-f]../gu, "xy"),
};

export class Random {
  /** It makes the same choices whatever is `avoided`, but ordinary text stands for what those names in PLAINER mean. */
  constructor(name, avoided = []) {
    this.avoided = avoided;
    this.state = createHash("sha256").update(name).digest().readUInt32LE() || 1;
  }

  /** From 0 up to 1, by xorshift. */
  fraction() {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  chance(share) {
    return this.fraction() < share;
  }

  /** Both ends are included. */
  integer(least, most) {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  pick(choices) {
    const choice = choices[this.integer(0, choices.length - 1)];
    return typeof choice === "string" ? this.avoided.reduce((text, name) => PLAINER[name](text), choice) : choice;
  }

  cell(text) {
    return this.avoided.includes("blanks") && text === "" ? "blank" : text;
  }

  /** Up to `most` different choices, and at least one. */
  several(choices, most) {
    return [...new Set(this.repeat(1, most, () => this.pick(choices)))];
  }

  repeat(least, most, make) {
    return Array.from({ length: this.integer(least, most) }, (_, index) => make(index));
  }

  /** A list that holds the choice by this chance, and is otherwise empty. */
  maybe(share, choice) {
    return this.chance(share) ? [choice] : [];
  }
}
