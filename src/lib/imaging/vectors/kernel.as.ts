// AssemblyScript: the busiest loops over 16-bit pixels, eight at a time. `npm run kernel` compiles it.
// Counts are in pixels. Each loop may run on to the next multiple of eight.

export function keepGreater(kept: usize, values: usize, count: usize): void {
  for (let at: usize = 0; at < 2 * count; at += 16)
    v128.store(kept + at, i16x8.max_u(v128.load(kept + at), v128.load(values + at)));
}

export function keepLesser(kept: usize, values: usize, count: usize): void {
  for (let at: usize = 0; at < 2 * count; at += 16)
    v128.store(kept + at, i16x8.min_u(v128.load(kept + at), v128.load(values + at)));
}

function meansOfFour(upper: usize, lower: usize): v128 {
  const sums = i32x4.add(
    i32x4.extadd_pairwise_i16x8_u(v128.load(upper)),
    i32x4.extadd_pairwise_i16x8_u(v128.load(lower))
  );
  return i32x4.shr_u(i32x4.add(sums, i32x4.splat(2)), 2);
}

/** The rounded means of 2×2 blocks, for `rows` rows of the result. `width` is the source's. */
export function halve(from: usize, to: usize, width: usize, rows: usize): void {
  const half = width >> 1;
  for (let row: usize = 0; row < rows; row++) {
    for (let x: usize = 0; x < half; x += 8) {
      const upper = from + 4 * (row * width + x);
      const lower = upper + 2 * width;
      v128.store(
        to + 2 * (row * half + x),
        i16x8.narrow_i32x4_u(meansOfFour(upper, lower), meansOfFour(upper + 16, lower + 16))
      );
    }
  }
}

/** Of two pixels, as whole numbers in the low half of each double. The clipped ones are 65536. */
function quotients(pixels: v128, flat: usize): v128 {
  const exact = f64x2.div(f64x2.convert_low_i32x4_s(pixels), v128.load(flat));
  const limited = v128.bitselect(
    f64x2.splat(65536),
    f64x2.floor(exact),
    f64x2.gt(exact, f64x2.splat(65535))
  );
  return f64x2.add(limited, f64x2.splat(4503599627370496));
}

function fourQuotients(pixels: v128, flat: usize): v128 {
  return i32x4.shuffle(
    quotients(pixels, flat),
    quotients(i32x4.shuffle(pixels, pixels, 2, 3, 0, 1), flat + 16),
    0,
    2,
    4,
    6
  );
}

/** Subtracts `offset` and divides by the doubles at `flat`. `count` is a multiple of eight. Gives how many clipped. */
export function correct(data: usize, flat: usize, count: usize, offset: i32): i32 {
  let clipped = i32x4.splat(0);
  for (let i: usize = 0; i < count; i += 8) {
    const light = i16x8.sub_sat_u(v128.load(data + 2 * i), i16x8.splat(i16(offset)));
    const first = fourQuotients(i32x4.extend_low_i16x8_u(light), flat + 8 * i);
    const second = fourQuotients(i32x4.extend_high_i16x8_u(light), flat + 8 * i + 32);
    clipped = i32x4.add(clipped, i32x4.add(i32x4.shr_u(first, 16), i32x4.shr_u(second, 16)));
    v128.store(data + 2 * i, i16x8.narrow_i32x4_u(first, second));
  }
  return (
    i32x4.extract_lane(clipped, 0) +
    i32x4.extract_lane(clipped, 1) +
    i32x4.extract_lane(clipped, 2) +
    i32x4.extract_lane(clipped, 3)
  );
}
