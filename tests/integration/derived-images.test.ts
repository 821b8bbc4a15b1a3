import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { quantile } from '$lib/imaging/quantile';
import { readPlate } from '$lib/ngff/plate';
import { readGroup } from '$lib/zarr/group';
import { seededRandom } from '../../src/engine/example/random';
import { encodeTiff } from '../../src/engine/example/tiff';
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
import { shared, sharedIsMissing } from '../support/shared';
import { contentsOf, runTask } from '../support/task-units';

const channel = { label: 'DAPI' };
const valuesOf = async (url, at) => [...(await planeOf(url, at)).data];

describe('Project along Z', () => {
  test('keeps the layout of the plate, and takes only the listed image (#735, #510)', async () => {
    const plate = newPath();
    const url = await drawRound(plate, 'A/03/0', (x, y, { z }) => z, {
      size: { x: 4, y: 2, z: 3 }
    });
    await run('Project along Z', url);
    await run('Project along Z', url);
    expect(readdirSync(dirname(plate))).toEqual(['a.zarr', 'a_mip.zarr']);
    const [before, after] = await Promise.all(
      [plate, plate.replace('a.zarr', 'a_mip.zarr')].map(async (each) =>
        readPlate(await readGroup(diskStore(each)))
      )
    );
    expect(after).toMatchObject({
      ...before,
      name: 'a_mip',
      wells: [{ path: 'A/03', rowIndex: 0, columnIndex: 2 }]
    });
  });

  test('inside a mask, it takes only the planes of the objects', async () => {
    const url = await drawImage((x, y, { z }) => 10 * (z + 1), { size: { x: 3, y: 1, z: 4 } });
    await drawLabel(url, 'organoids', (x, y, { z }) => z > 0 && z <= x);
    expect(
      await valuesOf(
        (await run('Project along Z', url, { method: 'mean', mask: 'organoids' })).made
      )
    ).toEqual([0, 20, 25]);
  });
});

describe('Correct illumination', () => {
  const light = (x, y) => 1 - 0.3 * ((x - 60) / 64) ** 2 - 0.2 * ((y - 70) / 64) ** 2;
  async function plate(wells) {
    const [path, random, urls] = [newPath(), seededRandom(3), []];
    for (const well of wells) {
      const cells = balls(
        Array.from({ length: 30 }, () => [random.between(0, 256), random.between(0, 256), 7])
      );
      const valueAt = (x, y, at) => 100 + light(x % 128, y % 128) * (cells(x, y, at) ? 4000 : 1000);
      urls.push(await drawRound(path, `${well}/0`, valueAt, { size: { x: 256, y: 256 } }));
      await addRegions(
        urls.at(-1),
        [0, 128].flatMap((y) => [0, 128].map((x) => [x, y, 128, 128]))
      );
    }
    return urls;
  }

  test('estimates the profile from the plate, and writes a sibling with all its metadata (#703)', async () => {
    const urls = await plate(['A/01', 'A/02', 'B/03']);
    await drawLabel(urls[2], 'nuclei', (x) => x);
    const before = await contentsOf(urls[2]);
    const { made, warnings } = await run('Correct illumination', urls, {
      profiles: [{ channel, background_level: 100 }]
    });
    expect([made, warnings]).toEqual([urls[2].replace('a.zarr', 'a_illum_corr.zarr'), []]);
    const deviations = (await valuesOf(made)).map((value) =>
      Math.abs(value / (value > 2000 ? 4000 : 1000) - 1)
    );
    // Uncorrected, the corners are 60% too dark.
    expect(quantile(deviations, 0.99)).toBeLessThan(0.02);
    expect(quantile(deviations, 1)).toBeLessThan(0.05);
    const image = await open(made);
    expect([image.channels[0].label, await image.tableNames(), await image.labelNames()]).toEqual([
      'DAPI',
      ['FOV_ROI_table'],
      ['nuclei']
    ]);
    expect(await contentsOf(urls[2])).toEqual(before);
  });

  test.each([
    [100, 1, 'has 100×100 pixels, and a field 128×128'],
    [128, 0, 'has pixels of zero or less']
  ])(
    'a flat field of %d pixels of %d is explained, and nothing appears',
    async (edge, value, message) => {
      const [zarr_urls, flat_field] = [await plate(['A/01']), newPath('flat.tif')];
      writeFileSync(flat_field, encodeTiff(new Uint16Array(edge * edge).fill(value), edge));
      const zarr_dir = join(zarr_urls[0], '../../../..');
      expect(
        (
          await runTask('Correct illumination', {
            zarr_urls,
            zarr_dir,
            profiles: [{ channel, flat_field }]
          })
        ).errors
      ).toEqual([expect.stringContaining(message)]);
      expect(readdirSync(zarr_dir)).toEqual(['a.zarr']);
    }
  );
});

describe('registration', () => {
  const random = seededRandom(4);
  const scene = balls(
    Array.from({ length: 60 }, () => [
      random.between(0, 260),
      random.between(0, 130),
      3 + random.between(0, 4),
      random.between(0, 12)
    ]),
    2
  );
  const pixelSize = { x: 0.1625, y: 0.1625, z: 0.7 };

  /** Each round is `[shift, fields]`, and shows the scene from that shift on. */
  async function well(rounds, z = 1) {
    const [plate, urls] = [newPath(), []];
    for (const [i, [[dx, dy, dz = 0], fields = [[0, 0, 240, 120]]]] of rounds.entries()) {
      const valueAt = (x, y, at) => scene(x + dx, y + dy, { z: at.z + dz + (z === 1 ? 6 : 0) });
      urls.push(
        await drawRound(
          plate,
          `B/02/${i}`,
          (...at) => (valueAt(...at) ? 500 + 9 * valueAt(...at) : 100),
          { size: { x: 240, y: 120, z }, pixelSize }
        )
      );
      await drawLabel(urls[i], 'nuclei', valueAt);
      await addRegions(urls[i], fields);
    }
    return urls;
  }

  async function register(urls, args = {}) {
    for (const url of urls) await run('Calculate registration', url, { channel, ...args });
    await run('Find registration consensus', urls, args);
    const made = [];
    for (const url of urls) made.push((await run('Apply registration', url, args)).made);
    return made;
  }

  test.each([
    [1, [[[0, 0]], [[7, -3]], [[-11, 5]]]],
    [6, [[[0, 0]], [[-5, 9, 1]]]]
  ])(
    'in %d planes, rounds get the same pixels and labels although lengths round differently (#1044)',
    async (z, rounds) => {
      const [first, ...others] = await register(await well(rounds, z));
      const at = { z: z >> 1 };
      expect(new Set(await valuesOf(first, at)).size).toBeGreaterThan(10);
      for (const other of others)
        for (const part of ['', '/labels/nuclei'])
          expect(await valuesOf(other + part, at)).toEqual(await valuesOf(first + part, at));
    }
  );

  test('each round is read by its own regions (#614), and the reference may come first and stays untouched (#516, #977)', async () => {
    const urls = await well([
      [[0, 0], [[100, 0, 120, 120]]],
      [[84, 2], [[20, 0, 120, 120]]]
    ]);
    for (const url of urls) await run('Measure objects', url);
    const before = await contentsOf(`${urls[0]}/tables/FOV_ROI_table`);
    const [first, second] = await register(urls);
    expect((await tableOf(urls[1], 'FOV_ROI_table')).translation_x).toEqual([
      expect.closeTo(4 * 0.1625, 9)
    ]);
    expect(await valuesOf(second)).toEqual(await valuesOf(first));
    expect(await contentsOf(`${urls[0]}/tables/FOV_ROI_table`)).toEqual(before);
    expect(await tableOf(second, 'FOV_ROI_table_registered')).toEqual(
      await tableOf(urls[0], 'FOV_ROI_table_registered')
    );
    const [moved, fixed] = [
      await tableOf(second, 'nuclei_features'),
      await tableOf(first, 'nuclei_features')
    ];
    expect(moved.label).toEqual(fixed.label);
    const whole = moved.num_pixels.findIndex((pixels, row) => pixels === fixed.num_pixels[row]);
    expect(moved.centroid_x[whole]).toBeCloseTo(fixed.centroid_x[whole], 9);
  });

  test('the consensus names what is wrong', async () => {
    const zarr_urls = await well([[[0, 0]], [[1, 1]], [[2, 2]]]);
    const complaint = async (args) =>
      (
        await runTask('Find registration consensus', { zarr_urls, zarr_dir: '/', ...args })
      ).errors.join();
    expect(await complaint()).toContain('No round has shifts');
    await run('Calculate registration', zarr_urls[1], { channel });
    expect(await complaint()).toMatch(/Some rounds have shifts, but not ".*B\/02\/2"/);
    await run('Calculate registration', zarr_urls[2], { channel });
    expect(await complaint({ output_table: 'FOV_ROI_table' })).toContain(
      'would destroy the shifts'
    );
    expect(await complaint({ reference_acquisition: 1 })).toContain('was not the reference');
    expect(await complaint({ reference_acquisition: 5 })).toContain('has no round 5');
    await addRegions(zarr_urls[0], [
      [0, 0, 9, 9],
      [9, 0, 9, 9]
    ]);
    expect(await complaint()).toContain('but "r1", "r2" in the reference round');
  });

  test.skipIf(sharedIsMissing)(
    'recovers the shift between two real rounds of different size',
    async () => {
      const sources = ['R0', 'R1'].map((name) => ({
        path: shared(`data/raw/organoids-two-rounds/${name}`)
      }));
      const { updates } = await runTask('Convert images', { zarr_dir: newPath('out'), sources });
      const { zarr_url } = updates[1];
      for (const level of [undefined, 0, 1, 2]) {
        expect(
          (
            await run('Calculate registration', zarr_url, {
              channel: { wavelength_id: 'A04_C01' },
              level
            })
          ).warnings
        ).toEqual([]);
        const {
          translation_x: [x],
          translation_y: [y]
        } = await tableOf(zarr_url, 'FOV_ROI_table');
        expect(Math.hypot(x + 70, y - 29), `${x}, ${y} at level ${level}`).toBeLessThan(
          1.5 + 2 ** (level ?? 0)
        );
      }
    }
  );
});

describe('Transform intensities', () => {
  async function transformed(values, args, pixelType = 'float32') {
    const url = await drawImage((x) => values[x], {
      size: { x: values.length, y: 1 },
      pixelType,
      levelCount: 1
    });
    return valuesOf((await run('Transform intensities', url, args)).made);
  }
  const near = (values) => values.map((value) => expect.closeTo(value, 5));
  const signed = { output_lower: -1, output_upper: 1 };

  test.each([
    [{ type: 'absolute_value' }, [-2, 3], [2, 3]],
    [{ type: 'exponent', amount: 2 }, [-2, 3], [4, 9]],
    [{ type: 'clip', lower: 0 }, [-2, 3], [0, 3]],
    [{ type: 'rescale', ...signed }, [0, 2, 5, 8, 10], [-1, -0.6, 0, 0.6, 1]],
    [{ type: 'normalise' }, [10, 15, 30], [0, 0.25, 1]],
    [{ type: 'normalise' }, [7, 7], [0, 0]],
    [{ type: 'normalise_about_centre', ...signed }, [-0.1, 0, 0.2], [-0.5, 0, 1]],
    [
      { type: 'normalise_about_centre', independent: true },
      [-0.1, -0.05, 0, 0.2],
      [0, 0.25, 0.5, 1]
    ]
  ])('%j makes %j into %j', async (profile, values, expected) => {
    expect(await transformed(values, { profiles: [{ name: 'Mine', ...profile }] })).toEqual(
      near(expected)
    );
  });

  test.each(['uint16', 'float32'])(
    'aggressive normalisation of %s spans the body with its backlash, and passes over a spike',
    async (pixelType) => {
      const body = Array.from({ length: 61 * 50 }, (_, i) => 205 + 10 * (i % 61));
      const values = [0, 1000, 150, 500, 850, ...Array(60).fill(25), ...body];
      const profiles = [{ type: 'normalise', name: 'Mine', stance: 'aggressive', backlash: 5 }];
      expect((await transformed(values, { profiles }, pixelType)).slice(0, 6)).toEqual(
        near([0, 1, 0, 0.5, 1, 0])
      );
    }
  );

  test('each region is normalised by itself, into the full range of the type', async () => {
    const url = await drawImage((x) => [1, 2, 3, 10, 50, 90][x], {
      size: { x: 6, y: 1 },
      pixelType: 'uint8',
      levelCount: 1
    });
    await addRegions(url, [
      [0, 0, 3, 1],
      [3, 0, 3, 1]
    ]);
    const { made } = await run('Transform intensities', url, {
      roi_table: 'FOV_ROI_table',
      output_type: 'full_range'
    });
    expect(await valuesOf(made)).toEqual([0, 128, 255, 0, 128, 255]);
  });

  describe('from a TMSB list', () => {
    const profile = (kind, name, body) =>
      `<${kind}><Name>\r\n ${name}\r\n</Name><Description>a &amp; b</Description>${body}</${kind}>`;
    const collection = (name, ...members) =>
      profile(
        'TransformationProfileCollection',
        name,
        members.map((each) => `<SubProfileName>${each}</SubProfileName>`).join('')
      );

    function listWith(profiles, type = 'Transformation Profile List') {
      const path = newPath('Global-TransformationProfiles.xml');
      const text = `\uFEFF<?xml version="1.0" encoding="utf-16" ?><TMSB><MetaData><ApplicationData><FileType>${type}</FileType></ApplicationData><Name>List</Name></MetaData>
        <!-- a -- b <Import>gone.xml</Import> --><TransformationProfiles><Import> Parts.XML </Import>${profiles}</TransformationProfiles></TMSB>`;
      writeFileSync(path, text, 'utf16le');
      writeFileSync(
        join(dirname(path), 'parts.xml'),
        profile('AdditionProfile', 'Add: ½', '<Amount> 0.5 </Amount>') +
          profile('MultiplicationProfile', '2', '<Amount>2.0</Amount>')
      );
      return path;
    }

    test('nested collections run in order', async () => {
      const profile_file = listWith(
        collection('Inner', 'Add: ½', '2') +
          collection('Outer', 'Inner', 'Add: ½', 'Absolute Value')
      );
      expect(await transformed([1, -4], { profile_file, profile: 'Outer' })).toEqual([3.5, 6.5]);
    });

    test.each([
      [[collection('Mine', 'Mine')], 'contains itself'],
      [[collection('Mine', 'Add: 1.0')], 'There is no profile "Add: 1.0", which "Mine" names'],
      [
        [profile('AdditionProfile', 'Mine', '<Amount>0,5</Amount>')],
        'cannot have "0,5" in <Amount>'
      ],
      [[profile('AditionProfile', 'Mine', '')], 'unknown kind of profile <AditionProfile>'],
      [['<Import>../../etc/passwd</Import>'], 'which is not in its folder'],
      [['<Import>Global-TransformationProfiles.xml</Import>'], 'imports itself'],
      [['', 'Input Configuration'], 'is of the type "Input Configuration"']
    ])('%j is explained', async (list, message) => {
      const args = { zarr_url: '/none', profile_file: listWith(...list), profile: 'Mine' };
      expect((await runTask('Transform intensities', args)).errors).toEqual([
        expect.stringContaining(message)
      ]);
    });
  });
});
