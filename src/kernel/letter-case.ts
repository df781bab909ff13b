// How the tree of indexed names says that letter case does not count. The kernel compiles this file too.

/** In a node that has a name wanted in any case, these bits are set in the length of each entry. */
export enum Wanted {
  Exactly = 0x20000000,
  InAnyCase = 0x40000000,
}

/** The `Lengths` of such a node. It turns no name away, since one outside ASCII may fold to any length. */
export const ALL_LENGTHS = -1;
