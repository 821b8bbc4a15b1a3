import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/engine/example/random';
import { RunStore } from '../../src/tasks/analysis/run-store';
import {
  addRegions,
  balls,
  drawImage,
  drawLabel,
  drawRound,
  newPath,
  open,
  planeOf,
  run,
  tableOf
} from '../support/drawn-images';
import { runTask } from '../support/task-units';

const channel = { label: 'DAPI' };

function lit(inside, brightness = () => 600) {
  const random = seededRandom(1);
  return (...at) => 100 + (inside(...at) ? brightness(...at) : 0) + 5 * random.noise();
}

async function measured(url, label, args) {
  await run('Measure objects', url, { label, ...args });
  return tableOf(url, `${label}_features`);
}

const near = (values, digits = 0) => values.map((value) => expect.closeTo(value, digits));
const sorted = (values) => values.toSorted((a, b) => a - b);

describe('Segment by threshold', () => {
  test('ids pass 65,535 across regions (#994)', async () => {
    const url = await drawImage((x, y) => (x % 2) * (y % 2), { size: { x: 600, y: 500 } });
    await addRegions(url, [
      [0, 0, 300, 500],
      [300, 0, 300, 500]
    ]);
    await run('Segment by threshold', url, { channel, roi_table: 'FOV_ROI_table' });
    expect(new Set((await planeOf(`${url}/labels/objects`)).data).size).toBe(75_001);
  });

  test('masks whose boxes overlap give whole objects, each listed once (#785, #810)', async () => {
    const url = await drawImage(
      lit(
        balls([
          [40, 15, 5],
          [15, 40, 5],
          [45, 50, 3]
        ])
      ),
      { size: { x: 60, y: 60 } }
    );
    await drawLabel(url, 'organoids', (x, y) => (x > y ? 7 : 3));
    await run('Segment by threshold', url, { channel, mask: 'organoids', threshold: 400 });
    expect(await measured(url, 'objects', { parent_label: 'organoids' })).toMatchObject({
      label: [1, 2, 3],
      num_pixels: [81, 29, 81],
      parent_label: [3, 3, 7]
    });
    expect((await tableOf(url, 'objects_ROI_table')).label).toEqual([1, 2, 3]);
  });

  test('a well without objects gets empty tables from every task (#354)', async () => {
    const url = await drawImage(() => 100, { size: { x: 40, y: 30, z: 3 } });
    for (const name of ['Segment by threshold', 'Segment nuclei', 'Detect spots'])
      await run(name, url, { channel });
    for (const name of ['Split touching objects', 'Expand labels', 'Count cells'])
      await run(name, url);
    for (const label of ['objects', 'nuclei', 'spots', 'split_objects', 'cells'])
      expect((await measured(url, label)).label).toEqual([]);
    expect((await tableOf(url, 'cell_count')).cell_count).toEqual([0]);
  });

  test('an object that winds through chunks, bands and planes stays one', async () => {
    const isOnPath = (x, y, { z }) =>
      z === 0 ? x === 3 || x === 20 : y === 2200 && x > 3 && x < 20;
    const url = await drawImage(isOnPath, {
      size: { x: 24, y: 2300, z: 2 },
      storage: { chunks: [{ x: 16, y: 64 }] }
    });
    await run('Segment by threshold', url, { channel });
    expect(await measured(url, 'objects')).toMatchObject({ num_pixels: [4616], euler_number: [1] });
  });
});

test('runs that do not fit in memory come back from the disk', () => {
  const store = new RunStore(64);
  const runs = Uint32Array.from({ length: 4000 }, (_, i) => [i >> 2, 2, 9, i][i % 4]);
  store.add(0, 1, runs);
  expect([...store.rows(0, 1, 200, 700)].flatMap((part) => [...part])).toEqual([
    ...runs.subarray(800, 2800)
  ]);
});

describe('a channel', () => {
  async function plate() {
    const [path, size] = [newPath(), { x: 40, y: 40 }];
    const pixels = lit(balls([[20, 20, 8]]));
    return [
      await drawRound(path, 'B/02/0', pixels, { size }),
      await drawRound(path, 'B/02/1', pixels, { size, channels: ['GFP'] })
    ];
  }

  test.each(['Segment nuclei', 'Segment by threshold', 'Detect spots'])(
    'that one round lacks makes %s skip it',
    async (name) => {
      const [, later] = await plate();
      expect((await run(name, later, { channel })).warnings).toEqual([
        expect.stringMatching(/^Skipped.*"DAPI"/)
      ]);
      expect(await (await open(later)).labelNames()).toEqual([]);
    }
  );

  test('that no round has is an error that lists the others (#1067)', async () => {
    const [zarr_url] = await plate();
    expect(
      (await runTask('Segment nuclei', { zarr_url, channel: { wavelength_id: 'A01_C09' } })).errors
    ).toEqual([
      'There is no channel with wavelength id "A01_C09". Choose one of "DAPI" (wavelength id DAPI, index 0), "GFP" (wavelength id GFP, index 0).'
    ]);
  });

  test('of another round is measured on request, and the round without labels is skipped', async () => {
    const [first, later] = await plate();
    await run('Segment by threshold', first, { channel });
    expect(await measured(first, 'objects', { all_rounds: true })).toMatchObject({
      'intensity_mean-GFP': near([700], -1)
    });
    expect((await run('Measure objects', later, { label: 'objects' })).warnings).toEqual([
      expect.stringMatching(/^Skipped/)
    ]);
  });
});

describe('Segment nuclei', () => {
  test('finds dim and bright ones under uneven light, each once, in regions and masks too', async () => {
    const places = Array.from({ length: 12 }, (_, i) => [
      30 + 48 * (i % 6),
      40 + 60 * Math.floor(i / 6),
      10
    ]);
    const inside = balls(places);
    const base = lit(inside, (...at) => (inside(...at) % 2 ? 250 : 800));
    const url = await drawImage((x, y, plane) => base(x, y, plane) * (1 + x / 200), {
      size: { x: 300, y: 140 },
      storage: { chunks: [{ x: 32, y: 32 }] }
    });
    await addRegions(url, [
      [0, 0, 150, 140],
      [150, 0, 150, 140]
    ]);
    await drawLabel(url, 'top', (_, y) => y < 70);
    for (const [scope, expected] of [
      [{}, places],
      [{ roi_table: 'FOV_ROI_table' }, places],
      [{ mask: 'top' }, places.slice(0, 6)]
    ]) {
      await run('Segment nuclei', url, { channel, ...scope });
      expect(sorted((await measured(url, 'nuclei')).centroid_x)).toEqual(
        near(sorted(expected.map(([x]) => x)))
      );
    }
  });

  test('parts nuclei that touch or lie above each other, in a stack of thick planes', async () => {
    const places = [
      [30, 30, 10, 5],
      [48, 32, 10, 5],
      [90, 70, 10, 4],
      [92, 70, 10, 12],
      [30, 90, 10, 10]
    ];
    const url = await drawImage(lit(balls(places, 2.5)), {
      size: { x: 128, y: 128, z: 18 },
      pixelSize: { z: 2.5 }
    });
    await run('Segment nuclei', url, { channel });
    const { centroid_x, centroid_z, area } = await measured(url, 'nuclei');
    expect(sorted(centroid_x)).toEqual(near(sorted(places.map(([x]) => x))));
    expect(sorted(centroid_z).map((z) => z / 2.5)).toEqual(
      near(sorted(places.map(([, , , z]) => z)))
    );
    for (const volume of area)
      expect(Math.abs(volume / ((4 / 3) * Math.PI * 1000) - 1)).toBeLessThan(0.2);
  });
});

describe('Split touching objects', () => {
  const PAIR = [
    [20, 20, 10, 5],
    [37, 20, 10, 5]
  ];
  async function clump(depth) {
    const inside = balls(
      [...PAIR, [70, 20, 10, 5]].map((ball) => ball.slice(0, depth > 1 ? 4 : 3)),
      2
    );
    const url = await drawImage(inside, { size: { x: 90, y: 40, z: depth }, pixelSize: { z: 2 } });
    await run('Segment by threshold', url, { channel, threshold: 0 });
    return url;
  }

  test.each([
    [1, {}, 3],
    [11, {}, 3],
    [1, { size_classes: [{ from_size: 400, core_depth: 8 }] }, 3],
    [1, { size_classes: [{ from_size: 400, core_depth: 2 }] }, 2],
    [1, { size_classes: [{ from_size: 5000 }] }, 2],
    [1, { size_classes: [{ from_size: 0, min_part: 400 }] }, 2]
  ])('in %d planes with %j gives %d, and keeps every pixel', async (depth, args, count) => {
    const url = await clump(depth);
    await run('Split touching objects', url, args);
    const [before, after] = [await measured(url, 'objects'), await measured(url, 'split_objects')];
    expect(sorted(after.centroid_x)).toEqual(near(count === 3 ? [20, 37, 70] : [28.5, 70]));
    expect(after.num_pixels.reduce((a, b) => a + b)).toBe(
      before.num_pixels.reduce((a, b) => a + b)
    );
  });

  test('between given centres, it cuts half way', async () => {
    const url = await clump(1);
    await drawLabel(
      url,
      'dots',
      balls([
        [12, 20, 1],
        [31, 20, 1]
      ])
    );
    await measured(url, 'dots');
    await run('Split touching objects', url, { centroids_table: 'dots_features' });
    expect(sorted((await measured(url, 'split_objects')).bbox_max_x)).toEqual([22, 48, 81]);
  });
});

test.each([1, 15])(
  'Detect spots places each to a fraction of a pixel in %d planes, on a slope and over time',
  async (depth) => {
    const random = seededRandom(2);
    const spots = [
      [20.3, 30.6, 5],
      [61.5, 12.2, 7.4],
      [66.5, 15.4, 9],
      [45, 50.8, 8]
    ];
    const glow = (x, y, { t, z }) =>
      spots
        .slice(t)
        .reduce(
          (sum, [cx, cy, cz]) =>
            sum +
            300 * Math.exp(-((x - cx) ** 2 + (y - cy) ** 2 + (depth > 1 ? (z - cz) ** 2 : 0)) / 4),
          0
        );
    const url = await drawImage(
      (x, y, plane) => 200 + 2 * x + glow(x, y, plane) + 6 * random.noise(),
      { size: { t: 2, x: 90, y: 64, z: depth }, pixelSize: { x: 0.1, y: 0.1, z: 0.2 } }
    );
    await run('Detect spots', url, { channel, diameter: 0.4 });
    const found = await tableOf(url, 'spots_centroids');
    expect(found.time_index).toEqual([0, 0, 0, 0, 1, 1, 1]);
    for (const [i, axis] of [...'xyz'].slice(0, depth > 1 ? 3 : 2).entries()) {
      const inPixels = found[`centroid_${axis}`]
        .slice(0, 4)
        .map((value) => value / (axis === 'z' ? 0.2 : 0.1));
      expect(sorted(inPixels)).toEqual(near(sorted(spots.map((spot) => spot[i]))));
    }
    expect((await measured(url, 'spots')).label).toEqual(found.label);
  }
);

describe('Measure objects', () => {
  test('scales coarser labels to the exact shape (#201)', async () => {
    const url = await drawImage((x) => x, { size: { x: 8114, y: 8 }, levelCount: 1 });
    await drawLabel(url, 'nuclei', (x) => (x < 1014 ? 1 : 2), {
      size: { x: 2028, y: 2 },
      pixelSize: { x: 4, y: 4 },
      levelCount: 1
    });
    expect(await measured(url, 'nuclei')).toMatchObject({
      num_pixels: [4057 * 8, 4057 * 8],
      'intensity_max-DAPI': [4056, 8113]
    });
  });

  test('takes an object that crosses regions once and whole', async () => {
    const url = await drawImage(() => 3, { size: { x: 60, y: 30 } });
    await drawLabel(
      url,
      'nuclei',
      balls([
        [32, 15, 5],
        [8, 8, 3],
        [55, 15, 2]
      ])
    );
    await addRegions(url, [
      [0, 0, 30, 30],
      [30, 0, 15, 30]
    ]);
    expect(await measured(url, 'nuclei', { roi_table: 'FOV_ROI_table' })).toMatchObject({
      label: [1, 2],
      region: ['r2', 'r1'],
      'intensity_sum-DAPI': [243, 87]
    });
  });

  test.each([
    [1, ['eccentricity', 'orientation'], []],
    [3, ['area_convex', 'solidity'], ['area_convex', 'solidity']]
  ])('gives NaN for what a dot or a flat object lacks in %d planes', async (z, ofDot, ofDisc) => {
    const url = await drawImage(() => 3, { size: { x: 20, y: 20, z } });
    await drawLabel(url, 'nuclei', (x, y, plane) =>
      plane.z === 0
        ? balls([
            [2, 2, 0],
            [10, 10, 4]
          ])(x, y, plane)
        : 0
    );
    const table = Object.entries(await measured(url, 'nuclei', { convex_hull: true }));
    expect(
      [0, 1].map((row) =>
        table.flatMap(([name, values]) => (Number.isNaN(values[row]) ? name : [])).sort()
      )
    ).toEqual([ofDot, ofDisc]);
  });
});

describe('Count cells', () => {
  /** Four squares of 100 pixels, one of 300, half of one on the border, and a speck. */
  async function cells() {
    const boxes = [
      [10, 10, 10],
      [30, 10, 10],
      [50, 10, 10],
      [70, 10, 10],
      [10, 30, 30],
      [0, 50, 5],
      [80, 50, 1]
    ];
    const idAt = (x, y) =>
      boxes.findIndex(
        ([left, top, width]) => x >= left && x < left + width && y >= top && y < top + 10
      ) + 1;
    const url = await drawImage((x, y) => (idAt(x, y) ? 50 : 2), {
      size: { x: 100, y: 70 },
      levelCount: 2
    });
    await drawLabel(url, 'nuclei', idAt);
    return url;
  }

  test.each([
    [{ correct_clusters: false, correct_border: false }, 7],
    [{ min_size: 10, correct_border: false, cluster_size: 100 }, 8],
    [{ min_size: 10, correct_clusters: false }, 5.5],
    [{ min_size: 10 }, 7],
    [{ type: 'intensity', channel, intensity_per_cell: 5000, threshold: 10 }, 7.6]
  ])('%j gives %d', async (method, count) => {
    const url = await cells();
    expect(
      (await run('Count cells', url, { method: { type: 'objects', ...method } })).updates
    ).toEqual([{ zarr_url: url, attributes: { cell_count: count } }]);
  });

  test('in masks, the counts are measurements of their objects', async () => {
    const url = await cells();
    await drawLabel(url, 'colonies', (_, y) => (y < 25 ? 4 : 9));
    await run('Count cells', url, {
      mask: 'colonies',
      method: { type: 'objects', correct_clusters: false }
    });
    expect(await tableOf(url, 'cell_count')).toMatchObject({ label: [4, 9], cell_count: [4, 3] });
  });
});
