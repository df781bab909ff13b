// Hashes the keys of tables. No result depends on it, so it may change.

const WORD = 8;
const ODD_FACTOR: u64 = 0x2545f4914f6cdd1d;

function mix(hash: u64, at: i32): u64 {
  const product = (hash ^ load<u64>(at)) * ODD_FACTOR;
  return product ^ (product >> 32);
}

/** For at least eight bytes. The last word may overlap the one before it. */
export function hashOf(seed: i32, start: i32, end: i32): i32 {
  let hash = <u64>seed;
  for (let at = start; at + WORD < end; at += WORD) hash = inline.always(mix(hash, at));
  return <i32>inline.always(mix(hash, end - WORD));
}
