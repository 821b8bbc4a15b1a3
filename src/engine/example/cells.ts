import type { Random } from './random';

export const FIELD = { edge: 384, planes: 3, pixelSize: 0.65, zStep: 2 };

const CAMERA_OFFSET = 100;
const UNTREATED_CELLS = 84;

export interface Cell {
  x: number;
  y: number;
  z: number;
  /** The nucleus's half axes, in pixels. */
  long: number;
  short: number;
  angle: number;
  /** For each channel: the nuclear stain, the cytoplasm and the marker. */
  brightness: number[];
}

/** With a growing `effect`, from 0 to 1, cells get fewer and smaller and their marker gets brighter. */
export function seedCells(effect: number, random: Random): Cell[] {
  const wanted = UNTREATED_CELLS * (1 - 0.7 * effect) * random.between(0.92, 1.08);
  const cells: Cell[] = [];
  while (cells.length < wanted) {
    const long = random.between(9.5, 12.5) * (1 - 0.15 * effect);
    const [x, y] = [0, 0].map(() => random.between(long, FIELD.edge - long));
    // Neighbours may touch, which gives the segmentation something to split.
    if (cells.some((cell) => Math.hypot(cell.x - x, cell.y - y) < 0.95 * (cell.long + long)))
      continue;
    const responds = random.between(0, 1) < 0.03 + 0.92 * effect;
    cells.push({
      x,
      y,
      z: random.between(0.4, FIELD.planes - 1.4),
      long,
      short: long * random.between(0.7, 0.95),
      angle: random.between(0, Math.PI),
      brightness: [
        random.between(700, 1400),
        random.between(350, 700),
        responds ? random.between(900, 1600) : random.between(40, 120)
      ]
    });
  }
  return cells;
}

/** How a channel's stain falls off with the distance from the centre, where 1 is the nuclear rim. */
const PROFILES: { reach: number; at(distance: number, bearing: number): number }[] = [
  { reach: 1.5, at: (distance) => 1 / (1 + Math.exp((distance - 1) * 16)) },
  {
    reach: 3.2,
    at: (distance, bearing) => {
      const edge = 2.1 + 0.3 * Math.sin(3 * bearing) + 0.15 * Math.sin(5 * bearing + 1);
      const hollow = 1 - 0.75 / (1 + Math.exp((distance - 1) * 10));
      return hollow / (1 + Math.exp((distance - edge) * 5));
    }
  },
  { reach: 1.5, at: (distance) => 1 / (1 + Math.exp((distance - 0.85) * 9)) }
];

function paintCell(light: Float32Array[], cell: Cell, channel: number): void {
  const { edge } = FIELD;
  const { reach, at } = PROFILES[channel];
  const radius = reach * cell.long;
  const [cos, sin] = [Math.cos(cell.angle), Math.sin(cell.angle)];
  const gains = light.map((_, z) => cell.brightness[channel] * Math.exp(-((z - cell.z) ** 2) / 2));
  for (let y = Math.max(0, Math.ceil(cell.y - radius)); y < Math.min(edge, cell.y + radius); y++) {
    for (
      let x = Math.max(0, Math.ceil(cell.x - radius));
      x < Math.min(edge, cell.x + radius);
      x++
    ) {
      const along = ((x - cell.x) * cos + (y - cell.y) * sin) / cell.long;
      const across = ((y - cell.y) * cos - (x - cell.x) * sin) / cell.short;
      const grain = 1 + 0.1 * Math.sin(5 * along + cell.x) * Math.sin(6 * across + cell.y);
      const stain =
        grain * at(Math.sqrt(along ** 2 + across ** 2), Math.atan2(across, along) + cell.x);
      for (let z = 0; z < light.length; z++) light[z][y * edge + x] += stain * gains[z];
    }
  }
}

/** The z stack that a camera would record of one channel. */
export function imageCells(cells: Cell[], channel: number, random: Random): Uint16Array[] {
  const light = Array.from({ length: FIELD.planes }, () => new Float32Array(FIELD.edge ** 2));
  for (const cell of cells) paintCell(light, cell, channel);
  return light.map((photons) => {
    const counts = new Uint16Array(photons.length);
    for (let i = 0; i < counts.length; i++) {
      counts[i] = CAMERA_OFFSET + photons[i] + Math.sqrt(25 + photons[i]) * random.noise();
    }
    return counts;
  });
}
