export type Rgb = [red: number, green: number, blue: number];

export function rgbOf(hex: string): Rgb {
  const value = parseInt(hex, 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

const GOLDEN_TURN = 0.618033988749895;

/** A bright colour for an object. Neighbouring ids get hues that are far apart. */
export function objectColor(id: number): Rgb {
  const hue = ((((id % 2 ** 24) * GOLDEN_TURN) % 1) + 1) * 6;
  const component = (shift: number): number => {
    const position = (hue + shift) % 6;
    return Math.round(255 - 190 * Math.max(0, Math.min(position, 4 - position, 1)));
  };
  return [component(5), component(3), component(1)];
}
