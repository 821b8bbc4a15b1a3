// AssemblyScript: LZ4 and byte shuffling with vector instructions. `npm run kernel` compiles it.
// Copies go 16 bytes at a time and may overshoot, so every buffer needs 64 spare bytes after it.

const MIN_MATCH: usize = 4;
const HASH_BITS: u32 = 12;

/** Row 0 holds, for each distance, the longest whole number of patterns in 16 bytes. */
const REPEATS = memory.data(16 * 16, 16);
/** Where each hash of four bytes was last seen. */
const RECENT = memory.data(4 << HASH_BITS, 16);

for (let distance: usize = 1; distance < 16; distance++) {
  store<u8>(REPEATS + distance, 16 - (16 % distance));
  for (let lane: usize = 0; lane < 16; lane++)
    store<u8>(REPEATS + 16 * distance + lane, lane % distance);
}

/** Gives 1 if the input decodes to exactly `size` bytes, and 0 if it is damaged. */
export function decodeLz4(from: usize, length: usize, to: usize, size: usize): i32 {
  const start = to;
  const inputEnd = from + length;
  const outputEnd = to + size;
  while (from < inputEnd) {
    const token: usize = load<u8>(from++);

    let literals = token >> 4;
    if (literals === 15) {
      let more: usize = 255;
      while (more === 255 && from < inputEnd && literals <= size)
        literals += more = load<u8>(from++);
    }
    if (literals > inputEnd - from || literals > outputEnd - to) return 0;
    v128.store(to, v128.load(from));
    for (let i: usize = 16; i < literals; i += 16) v128.store(to + i, v128.load(from + i));
    from += literals;
    to += literals;
    if (inputEnd - from < 2) break;

    const distance: usize = load<u16>(from);
    from += 2;
    let matched = token & 15;
    if (matched === 15) {
      let more: usize = 255;
      while (more === 255 && from < inputEnd && matched <= size) matched += more = load<u8>(from++);
    }
    matched += MIN_MATCH;
    if (distance - 1 >= to - start || matched > outputEnd - to) return 0;
    const match = to - distance;
    if (distance >= 16) {
      v128.store(to, v128.load(match));
      for (let i: usize = 16; i < matched; i += 16) v128.store(to + i, v128.load(match + i));
    } else {
      // The match overlaps itself, so it is a short pattern. The table says how to repeat each one.
      const pattern = v128.swizzle(v128.load(match), v128.load(REPEATS + 16 * distance));
      const step: usize = load<u8>(REPEATS + distance);
      v128.store(to, pattern);
      for (let i = step; i < matched; i += step) v128.store(to + i, pattern);
    }
    to += matched;
  }
  return i32(from === inputEnd && to === outputEnd);
}

function writeLength(to: usize, length: usize): usize {
  if (length < 15) return to;
  for (length -= 15; length >= 255; length -= 255) store<u8>(to++, 255);
  store<u8>(to, length);
  return to + 1;
}

function writeLiterals(to: usize, from: usize, literals: usize, matched: usize): usize {
  store<u8>(to, (min<usize>(literals, 15) << 4) | min<usize>(matched, 15));
  to = writeLength(to + 1, literals);
  for (let i: usize = 0; i < literals; i += 16) v128.store(to + i, v128.load(from + i));
  return to + literals;
}

/** Gives the encoded size, which can exceed `size` by one part in 255 and 16 bytes. */
export function encodeLz4(start: usize, size: usize, output: usize): usize {
  memory.fill(RECENT, 0, 4 << HASH_BITS);
  const end = start + size;
  let to = output;
  let pending = start;
  // LZ4 wants the last match to begin 12 bytes before the end, and to leave 5 literals.
  for (let at = start + 1, misses: usize = 0; at + 12 < end;) {
    const slot = RECENT + 4 * ((load<u32>(at) * 2654435761) >> (32 - HASH_BITS));
    const match = start + load<u32>(slot);
    store<u32>(slot, at - start);
    if (at - match > 65535 || load<u32>(match) !== load<u32>(at)) {
      // Noise does not compress, so it is crossed in ever longer strides.
      at += 1 + (misses++ >> 5);
      continue;
    }
    let matched = MIN_MATCH;
    let differences = 0;
    while (differences === 0 && at + matched < end) {
      differences = i8x16.bitmask(i8x16.ne(v128.load(at + matched), v128.load(match + matched)));
      matched += differences === 0 ? 16 : ctz(differences);
    }
    matched = min(matched, end - 5 - at);
    to = writeLiterals(to, pending, at - pending, matched - MIN_MATCH);
    store<u16>(to, at - match);
    to = writeLength(to + 2, matched - MIN_MATCH);
    pending = at += matched;
    misses = 0;
  }
  return writeLiterals(to, pending, end - pending, 0) - output;
}

function lowPairs(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function highPairs(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** From all first bytes, all second bytes and so on, back to items of `width` bytes. */
export function unshuffle(from: usize, size: usize, to: usize, width: usize): void {
  const items = size / width;
  let item: usize = 0;
  for (; width === 2 && item + 16 <= items; item += 16) {
    const first = v128.load(from + item);
    const second = v128.load(from + items + item);
    v128.store(to + 2 * item, lowPairs(first, second));
    v128.store(to + 2 * item, highPairs(first, second), 16);
  }
  for (; width === 4 && item + 16 <= items; item += 16) {
    const first = v128.load(from + item);
    const second = v128.load(from + items + item);
    const third = v128.load(from + 2 * items + item);
    const fourth = v128.load(from + 3 * items + item);
    const at = to + 4 * item;
    v128.store(at, lowPairs(lowPairs(first, third), lowPairs(second, fourth)));
    v128.store(at, highPairs(lowPairs(first, third), lowPairs(second, fourth)), 16);
    v128.store(at, lowPairs(highPairs(first, third), highPairs(second, fourth)), 32);
    v128.store(at, highPairs(highPairs(first, third), highPairs(second, fourth)), 48);
  }
  for (let byte: usize = 0; byte < width; byte++) {
    for (let i = item; i < items; i++)
      store<u8>(to + i * width + byte, load<u8>(from + byte * items + i));
  }
  memory.copy(to + items * width, from + items * width, size % width);
}

function evenBytes(a: v128, b: v128): v128 {
  const lowByte = i16x8.splat(255);
  return i8x16.narrow_i16x8_u(v128.and(a, lowByte), v128.and(b, lowByte));
}

function oddBytes(a: v128, b: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8));
}

export function shuffle(from: usize, size: usize, to: usize, width: usize): void {
  const items = size / width;
  let item: usize = 0;
  for (; width === 2 && item + 16 <= items; item += 16) {
    const a = v128.load(from + 2 * item);
    const b = v128.load(from + 2 * item, 16);
    v128.store(to + item, evenBytes(a, b));
    v128.store(to + items + item, oddBytes(a, b));
  }
  for (; width === 4 && item + 16 <= items; item += 16) {
    const at = from + 4 * item;
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    v128.store(to + item, evenBytes(evenBytes(a, b), evenBytes(c, d)));
    v128.store(to + items + item, evenBytes(oddBytes(a, b), oddBytes(c, d)));
    v128.store(to + 2 * items + item, oddBytes(evenBytes(a, b), evenBytes(c, d)));
    v128.store(to + 3 * items + item, oddBytes(oddBytes(a, b), oddBytes(c, d)));
  }
  for (let byte: usize = 0; byte < width; byte++) {
    for (let i = item; i < items; i++)
      store<u8>(to + byte * items + i, load<u8>(from + i * width + byte));
  }
  memory.copy(to + items * width, from + items * width, size % width);
}
