import { expect, test } from 'vitest';
import { packageNamed } from '../../../tests/support/manifests';
import { sharedIsMissing } from '../../../tests/support/shared';
import { channelsAskedFor } from './channel-mentions';

test.skipIf(sharedIsMissing).each([
  [
    '1.6.0',
    'Cellpose Segmentation',
    { channel: { label: 'DAPI' }, output_label_name: 'other' },
    [['label', 'DAPI']]
  ],
  [
    '1.6.0',
    'Illumination Correction',
    { illumination_profiles: { A01_C01: 'a.png' } },
    [['wavelengthId', 'A01_C01']]
  ],
  [
    '2.0.2',
    'Threshold Segmentation',
    { channel: { mode: 'label', identifier: 'DAPI' } },
    [['label', 'DAPI']]
  ],
  [
    '2.0.2',
    'Threshold Segmentation',
    { channel: { mode: 'wavelength_id', identifier: 'A' } },
    [['wavelengthId', 'A']]
  ],
  ['2.0.2', 'Measure Features', { input_label_name: 'DAPI' }, []]
])('%s, %s with %j', (version, name, args_parallel, expected) => {
  const task = packageNamed(`fractal-tasks-core-${version}`).manifest.task_list.find(
    (each) => each.name === name
  );
  const asked = channelsAskedFor({ task: { ...task, type: 'parallel' }, args_parallel });
  expect([...new Set(asked.map(({ of, from }) => `${of} ${from}`))]).toEqual(
    expected.map((pair) => pair.join(' '))
  );
});
