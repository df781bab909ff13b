// XXH64 with seed 0, whose low half ends a zstd frame. `state` is 32 bytes: the four accumulators.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;
const STRIPE = 32;

function round(accumulator: u64, input: u64): u64 {
  return rotl<u64>(accumulator + input * PRIME_2, 31) * PRIME_1;
}

export function checksumStart(state: i32): void {
  store<u64>(state, PRIME_1 + PRIME_2, 0);
  store<u64>(state, PRIME_2, 8);
  store<u64>(state, 0, 16);
  store<u64>(state, 0 - PRIME_1, 24);
}

/** Takes in the whole stripes of a range. Returns where the rest begins. */
export function checksumBlock(state: i32, start: i32, end: i32): i32 {
  let at = start;
  for (; at + STRIPE <= end; at += STRIPE) {
    for (let lane = 0; lane < STRIPE; lane += 8) {
      store<u64>(state + lane, round(load<u64>(state + lane), load<u64>(at + lane)));
    }
  }
  return at;
}

function mergeLanes(state: i32): u64 {
  let hash = rotl<u64>(load<u64>(state, 0), 1) + rotl<u64>(load<u64>(state, 8), 7);
  hash += rotl<u64>(load<u64>(state, 16), 12) + rotl<u64>(load<u64>(state, 24), 18);
  for (let lane = 0; lane < STRIPE; lane += 8) hash = (hash ^ round(0, load<u64>(state + lane))) * PRIME_1 + PRIME_4;
  return hash;
}

/** The low 32 bits of the hash of `total` bytes, given those after the last whole stripe. */
export function checksumFinish(state: i32, start: i32, end: i32, total: f64): i32 {
  let hash = (total >= STRIPE ? mergeLanes(state) : PRIME_5) + <u64>total;
  let at = start;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
