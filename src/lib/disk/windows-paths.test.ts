import { expect, test, vi } from 'vitest';
import { plateLocation } from '$lib/contract/images';
import { diskStore } from './disk-store';

vi.mock('node:path', async (original) => (await original()).win32);

test("with Windows' paths, a well's image has the location that a dataset lists", () => {
  const { location } = diskStore('C:\\out/plate.zarr').child('B/03').child('0');
  expect(location).toBe('C:\\out/plate.zarr/B/03/0');
  expect(plateLocation(location)).toMatchObject({ plate: 'C:\\out/plate.zarr', well: 'B03' });
});
