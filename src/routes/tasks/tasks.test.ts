import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { taskCreate } from '$lib/contract/packages';
import { breachesIn } from '$lib/forms/authoring/schema-rules';
import { readModuleLibrary } from './analysis-modules';
import { readPins, readRequirement } from './requirements';

const XML = readFileSync(
  new URL('../../../tests/support/module-library.xml', import.meta.url),
  'utf8'
);
const read = (text) => readModuleLibrary(Buffer.from(text), 'a.xml');

test("a module's inputs become a schema, and the rest its documentation", () => {
  const [spots, bare] = read(XML);
  expect(spots).toMatchObject({
    hasInstructions: true,
    task: {
      name: 'Find spots',
      command_parallel: "'/opt/my tools/spots'",
      category: 'Spots',
      tags: ['OME', 'Segmentation', 'Spots']
    }
  });
  expect(spots.task.args_schema_parallel).toMatchObject({
    required: ['zarr_url', 'Threshold method', 'Planes'],
    properties: {
      'Threshold method': { enum: ['01', 'mean'], 'x-labels': ["Otsu's method", 'mean'] },
      'Least volume': { type: 'string' },
      Planes: { type: 'array', minItems: 1 },
      Notes: { type: 'array', minItems: 0 }
    }
  });
  for (const part of [
    'of \\<2 µm in \\*every\\* plane',
    '**Location** (Point, any number) The centre',
    'Small, bright',
    'not interpreted'
  ])
    expect(spots.task.docs_info).toContain(part);
  expect(bare).toMatchObject({
    hasInstructions: false,
    task: { name: 'Module:2', docs_info: null }
  });
  for (const { task } of [spots, bare])
    expect([
      taskCreate.safeParse({ ...task, version: '1' }).error,
      breachesIn(task.args_schema_parallel)
    ]).toEqual([undefined, []]);
});

test('a library reads the same inside an OME document, and in UTF-16', () => {
  const wrapped = `\uFEFF<OME>${XML.replace(/<\?.*\?>/, '').replaceAll('\n', '\r\n')}</OME>`;
  expect(readModuleLibrary(Buffer.from(wrapped, 'utf16le'), 'a.xml')).toEqual(read(XML));
});

test.each([
  [
    'Count="?"',
    'Count="2"',
    'In a.xml, AnalysisModule 1, Declaration, FormalInput 2, Count must be one of'
  ],
  ['ProgramID="/opt/count"', '', 'In a.xml, AnalysisModule 2, ProgramID is missing.'],
  ['Name="Notes"', 'Name="Planes"', 'another input called "Planes"'],
  ['Name="Notes"', 'Name="zarr_url"', 'another input called "zarr_url"'],
  ['</AML:Declaration>', '', 'is damaged or cut short'],
  [/AnalysisModuleLibrary/g, 'Image', 'holds no AnalysisModuleLibrary']
])('a faulty library is refused with the place: %#', (from, to, message) => {
  expect(() => read(XML.replace(from, to))).toThrow(message);
});

test('packages and pins are taken as installation notes give them', () => {
  expect(readRequirement(' pip install "my-tasks[gpu, plots] == 1.2" ')).toEqual({
    name: 'my-tasks',
    extras: 'gpu, plots',
    version: '1.2'
  });
  expect(readPins('numpy == 1.26, dask[a,b]=2024.1\ntorch==2', 'pins')).toBe(
    '{"numpy":"1.26","dask[a,b]":"2024.1","torch":"2"}'
  );
  expect(() => readPins('numpy', 'pins')).toThrow('as a name and a version');
});
