import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded, smallPlanes } from '../../../../tests/support/planes';
import { contains } from '../plane';
import { tilesOf } from './tiles';

test('every pixel is in one core, and areas start on the grid of blocks', () => {
  const small = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(smallPlanes(0), small, fc.nat(3), small, (image, size, margin, block) => {
      const tiles = tilesOf(image, size, margin, block);
      for (const pixel of image.data.keys()) {
        const [x, y] = [pixel % image.width, Math.floor(pixel / image.width)];
        const owners = tiles.filter(({ core }) => contains(core, { x, y }));
        expect(owners.map(({ area }) => contains(area, { x, y }))).toEqual([true]);
      }
      expect(tiles.filter(({ area }) => area.x % block || area.y % block)).toEqual([]);
    }),
    seeded
  );
});
