import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StoreError } from '../../zarr/errors';
import { childSegments } from '../../zarr/store';
import { checkDocument } from './document';
import { formatReport } from './report';
import { checkStore } from './store';

function memoryStore(files, location = '') {
  const get = async (key) => {
    const value = files[(location + key).slice(1)];
    if (value === undefined || value instanceof Uint8Array) return value;
    return new TextEncoder().encode(JSON.stringify(value));
  };
  const child = (path) =>
    memoryStore(files, [location, ...childSegments(location, path)].join('/'));
  return { location, get, child };
}

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, value]) => [`${folder}/${name}`, value]));
const group2 = (attributes) => ({ '.zgroup': { zarr_format: 2 }, '.zattrs': attributes });
const group3 = (version, ome) => ({
  'zarr.json': { zarr_format: 3, node_type: 'group', attributes: { ome: { version, ...ome } } }
});
const array2 = (changes = {}) => ({
  zarr_format: 2,
  shape: [4, 4],
  chunks: [2, 2],
  dtype: '|u1',
  fill_value: 0,
  order: 'C',
  compressor: null,
  filters: null,
  ...changes
});
const array3 = (changes = {}) => ({
  zarr_format: 3,
  node_type: 'array',
  shape: [2, 2],
  data_type: 'uint8',
  fill_value: 0,
  chunk_grid: { name: 'regular', configuration: { chunk_shape: [2, 2] } },
  chunk_key_encoding: { name: 'default' },
  codecs: [{ name: 'bytes' }],
  dimension_names: ['y', 'x'],
  ...changes
});

const chunk = new Uint8Array(4);
const axes = ['y', 'x'].map((name) => ({ name, type: 'space' }));
const about = { name: 'cells', type: 'mean', metadata: {} };
const level = (path, scale = [1, 1]) => ({
  path,
  coordinateTransformations: [{ type: 'scale', scale }]
});
const pyramid = (changes = {}) => ({
  multiscales: [
    { ...about, version: '0.4', axes, datasets: [level('0'), level('1', [2, 2])], ...changes }
  ]
});
const image = (attributes = {}) => ({
  ...group2({ ...pyramid(), ...attributes }),
  '0/.zarray': array2(),
  '0/0.0': chunk,
  '1/.zarray': array2({ shape: [2, 2] }),
  '1/0.0': chunk
});
const labelled = {
  ...image(),
  ...under('labels', group2({ labels: ['nuclei'] })),
  ...under(
    'labels/nuclei',
    image({ 'image-label': { version: '0.4', colors: [{ 'label-value': 1 }] } })
  )
};
const well = {
  ...group2({ well: { version: '0.4', images: [{ path: '0' }] } }),
  ...under('0', labelled)
};
const columns = ['1', '2', '3', '4', '5'];
const plateOf = (wellFiles) =>
  Object.assign(
    group2({
      plate: {
        version: '0.4',
        name: 'screen',
        rows: [{ name: 'A' }],
        columns: columns.map((name) => ({ name })),
        wells: columns.map((name, columnIndex) => ({ path: `A/${name}`, rowIndex: 0, columnIndex }))
      }
    }),
    under('A', group2({})),
    ...columns.map((name) => under(`A/${name}`, wellFiles))
  );
const image5 = {
  ...group3('0.5', pyramid({ datasets: [level('0')] })),
  '0/zarr.json': array3(),
  '0/c/0/0': chunk
};
const tile = {
  ...image5,
  ...group3('0.6', {
    multiscales: [
      {
        ...about,
        coordinateSystems: [{ name: 'tile', axes }],
        datasets: [
          {
            path: '0',
            coordinateTransformations: [
              { type: 'identity', input: { path: '0' }, output: { name: 'tile' } }
            ]
          }
        ]
      }
    ]
  })
};
const sceneOf = (transformation) => ({
  ...group3('0.6', {
    scene: {
      coordinateSystems: [{ name: 'world', axes }],
      coordinateTransformations: [
        { input: { name: 'world' }, output: { path: 'a', name: 'tile' }, ...transformation }
      ]
    }
  }),
  ...under('a', tile)
});
const scene = sceneOf({
  type: 'sequence',
  transformations: [
    {
      type: 'affine',
      affine: [
        [1, 0, 0],
        [0, 1, 0]
      ]
    },
    { type: 'mapAxis', mapAxis: [1, 0] }
  ]
});
const collection = {
  ...group2({ 'bioformats2raw.layout': 3 }),
  ...under('0', image()),
  ...under('1', image())
};
const early = { ...image(), ...group2(pyramid({ version: '0.3', axes: ['y', 'x'] })) };
const sound = { labelled, plate: plateOf(well), image5, scene, collection, early };

const findingsOf = async (files, options = {}) =>
  (await checkStore(memoryStore(files), options)).findings;

test.each(Object.entries(sound))('a sound store has no findings: %s', async (_, files) => {
  expect(await findingsOf(files)).toEqual([]);
});

test.each([
  [
    '0/.zarray',
    /codec "bz2"/,
    { ...image(), '0/.zarray': array2({ order: 'F', compressor: { id: 'bz2' } }) }
  ],
  ['1', /listed but is not there/, { ...image(), '1/.zarray': undefined }],
  ['0', /damaged chunk/, { ...image(), '0/1.0': new Uint8Array(3) }],
  [
    '1/.zarray',
    /larger than the one before/,
    { ...image(), '1/.zarray': array2({ shape: [8, 8] }) }
  ],
  ['0/.zarray', /from 1/, { ...image(), '0/.zarray': array2({ chunks: [0, 2] }) }],
  [
    '0/0.0',
    /dimension_separator/,
    { ...image(), '0/.zarray': array2({ dimension_separator: '/' }) }
  ],
  [
    '0/zarr.json',
    /Set it to \["y", "x"\]/,
    { ...image5, '0/zarr.json': array3({ dimension_names: ['x', 'y'] }) }
  ],
  ['.zattrs', /3 numbers for 2 axes/, image(pyramid({ datasets: [level('0', [1, 1, 1])] }))],
  ['../0/.zarray', /outside/, image(pyramid({ datasets: [level('../0')] }))],
  [
    'labels/nuclei/0/.zarray',
    /whole numbers/,
    { ...labelled, 'labels/nuclei/0/.zarray': array2({ dtype: '<f4', chunks: [1, 1] }) }
  ],
  ['labels', /lists itself/, { ...labelled, 'labels/.zattrs': { labels: ['.'] } }],
  ['A/2', /no well metadata/, { ...plateOf(well), 'A/2/.zattrs': undefined }],
  ['A/2/.zattrs', /not valid JSON/, { ...plateOf(well), 'A/2/.zattrs': new Uint8Array([123]) }],
  ['1', /no \.zgroup/, { ...collection, '1/.zgroup': undefined }],
  ['7', /image is listed/, { ...collection, ...under('OME', group2({ series: ['0', '7'] })) }],
  [
    'zarr.json',
    /3 numbers/,
    sceneOf({
      type: 'affine',
      affine: [
        [1, 0],
        [0, 1]
      ]
    })
  ]
])('the one error is at %s: %s', async (file, message, files) => {
  const errors = (await findingsOf(files)).filter(({ severity }) => severity === 'error');
  expect(errors).toMatchObject([
    { message: expect.stringMatching(message), locations: [{ file }] }
  ]);
});

test('the same fault in every well is one finding', async () => {
  const report = await checkStore(memoryStore(plateOf({ ...well, '0/0/0.0': new Uint8Array(1) })));
  expect(report.findings).toMatchObject([{ count: 5 }]);
  expect(formatReport(report)).toContain('A/3/0/0: chunk [0, 0]\n    and 2 more places');
});

test('a large level is sampled unless all chunks are asked for', async () => {
  const files = {
    ...image(),
    '0/.zarray': array2({ shape: [100, 100] }),
    '0/3.7': new Uint8Array(1)
  };
  expect(await findingsOf(files)).toEqual([]);
  expect(await findingsOf(files, { allChunks: true })).toMatchObject([
    { locations: [{ file: '0', place: 'chunk [3, 7]' }] }
  ]);
});

describe('absurd input', () => {
  test('a vast level is only sampled', async () => {
    const files = { ...image(), '0/.zarray': array2({ shape: [2 ** 50, 2 ** 50] }) };
    expect(await findingsOf(files, { allChunks: true })).toMatchObject([{ severity: 'note' }]);
  });

  test('a vast chunk is not decoded', async () => {
    const files = { ...image(), '0/.zarray': array2({ chunks: [2 ** 30, 2 ** 30] }) };
    expect(await findingsOf(files)).toMatchObject([{ message: expect.stringContaining('limit') }]);
  });

  test('deep nesting is refused', () => {
    let link = {};
    for (let depth = 0; depth < 100_000; depth++)
      link = { type: 'sequence', transformations: [link] };
    expect(formatReport(checkDocument(sceneOf(link)['zarr.json'], 'zarr.json'))).toContain(
      'too deep'
    );
  });

  /** Every object or list in `value` with each of its keys. */
  const slotsOf = (value) =>
    typeof value !== 'object' || value === null || value instanceof Uint8Array
      ? []
      : Object.keys(value).flatMap((key) => [[value, key], ...slotsOf(value[key])]);
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(
      undefined,
      0,
      -1,
      1e300,
      2 ** 40,
      '',
      '.',
      '..',
      'constructor',
      '0.3',
      '0.6',
      [],
      {},
      [null],
      [{}]
    )
  );

  test('a mutated store gives a report, or is refused as not OME-Zarr', async () => {
    const stores = fc.constantFrom(...Object.values(sound), plateOf({}));
    const edits = fc.array(fc.tuple(fc.nat(), junk), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(stores, edits, async (original, changes) => {
      const files = structuredClone(original);
      const slots = slotsOf(files);
      for (const [index, value] of changes) {
        const [parent, key] = slots[index % slots.length];
        parent[key] = value;
      }
      const outcome = await checkStore(memoryStore(files)).then(formatReport, (error) => {
        if (error instanceof StoreError) return error.message;
        throw error;
      });
      expect(outcome).toMatch(/(Valid|Not valid): \d+ error|not OME-Zarr|not a Zarr store/);
    });
    await fc.assert(property, { seed: 3, numRuns: 500 });
  });
});
