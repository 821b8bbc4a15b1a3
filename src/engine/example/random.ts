export interface Random {
  /** Uniform from `low` up to `high`. */
  between(low: number, high: number): number;
  /** Close to a standard normal, and much quicker to draw. */
  noise(): number;
}

/** Marsaglia's xorshift, so that the example is the same on every machine. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const next = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  return {
    between: (low, high) => low + (next() / 2 ** 32) * (high - low),
    noise() {
      // The sum of four uniform bytes has a mean of 510 and a standard deviation of 147.8.
      const bits = next();
      const sum = (bits & 255) + ((bits >>> 8) & 255) + ((bits >>> 16) & 255) + (bits >>> 24);
      return (sum - 510) / 147.8;
    }
  };
}
