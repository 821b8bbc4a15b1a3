import { expect, test } from 'vitest';
import { withDefaults } from './defaults';
import { packageNamed, schemasOf } from '../../../tests/support/manifests';
import { sharedIsMissing } from '../../../tests/support/shared';
import { productsOf } from './products';

test.skipIf(sharedIsMissing).each([
  [
    'fractal-cellpose-sam-task-0.2.2',
    'Cellpose SAM Segmentation',
    {
      channels: { identifiers: ['DAPI'] },
      create_masking_roi_table: { mode: 'Create Masking ROI Table' }
    },
    ['DAPI_segmented'],
    ['DAPI_segmented_masking_ROI_table']
  ],
  [
    'fractal-tasks-core-1.6.0',
    'Cellpose Segmentation',
    { output_label_name: 'cells', output_ROI_table: 'boxes' },
    ['cells'],
    ['boxes']
  ],
  ['operetta-compose-0.2.14', 'Stardist segmentation', {}, ['nuclei'], []],
  ['operetta-compose-0.2.14', 'Regionprops measurement', {}, [], ['regionprops']],
  ['fractal-helper-tasks-0.4.0', 'Convert 2D segmentation to 3D', { label_name: 'flat' }, [], []],
  [
    'fractal-tasks-core-1.6.0',
    'Convert Cellvoyager to OME-Zarr',
    { allowed_channels: [{ wavelength_id: 'A01_C01', label: 'DAPI', color: '00FFFF' }] },
    [],
    ['FOV_ROI_table', 'well_ROI_table']
  ]
])('%s: what "%s" will write is known beforehand', (file, name, given, labels, tables) => {
  const task = packageNamed(file).manifest.task_list.find((each) => each.name === name);
  const [{ schema }] = schemasOf(task);
  const products = productsOf(
    { type: 'parallel', ...task },
    schema,
    withDefaults(schema, schema, given),
    'soon'
  );
  expect(
    [products.labels, products.tables].map((offers) => offers.map(({ value }) => value))
  ).toEqual([labels, tables]);
  expect([products.channels, products.levels.length]).toEqual(
    given.allowed_channels
      ? [[{ label: 'DAPI', wavelengthId: 'A01_C01', color: '00FFFF', note: 'soon' }], 5]
      : [[], 0]
  );
});
