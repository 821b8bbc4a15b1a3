import {
  interpolateInferno,
  interpolateMagma,
  interpolateTurbo,
  interpolateViridis
} from 'd3-scale-chromatic';
import type { ChannelView } from './scene';

export type Rgb = [red: number, green: number, blue: number];

/** Each gives a CSS colour for a level from 0 to 1. */
export const COLOR_MAPS = new Map([
  ['Viridis', interpolateViridis],
  ['Magma', interpolateMagma],
  ['Inferno', interpolateInferno],
  ['Turbo', interpolateTurbo]
]);

/** From six hex digits, with or without `#`, or from `rgb(…)`. */
export function rgbOf(color: string): Rgb {
  if (color.startsWith('rgb')) return color.slice(4, -1).split(',').map(Number) as Rgb;
  const value = parseInt(color.slice(-6), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

export type Tint = Pick<ChannelView, 'color' | 'map' | 'gamma' | 'invert'>;

/** The colour of each level, from 0 at the black level to 1 at the white level. */
export function colorScale({ color, map, gamma, invert }: Tint): (level: number) => Rgb {
  const [red, green, blue] = rgbOf(color);
  const mapped = COLOR_MAPS.get(map ?? '');
  return (level) => {
    const light = invert ? 1 - level ** gamma : level ** gamma;
    return mapped ? rgbOf(mapped(light)) : [light * red, light * green, light * blue];
  };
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
