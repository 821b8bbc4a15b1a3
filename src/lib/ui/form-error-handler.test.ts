import { expect, test } from 'vitest';
import { AlertError } from '$lib/client/alert-error';
import { FormErrorHandler } from './form-error-handler.svelte';

async function outcome(body, status = 422) {
  const handler = new FormErrorHandler(['name', 'channels.1.label']);
  const response = new Response(typeof body === 'string' ? body : JSON.stringify(body), { status });
  expect(
    await handler.attempt(async () => Promise.reject(await AlertError.fromResponse(response)))
  ).toBe(false);
  return [handler.fields, handler.alert?.message];
}

test('each message lands on its field, or else in the alert', async () => {
  const detail = [
    { loc: ['body', 'name'], msg: 'Value error, Too short.' },
    { loc: ['body', 'name'], msg: 'Taken.' },
    { loc: ['body', 'channels', 1, 'label'], msg: 'Twice.' },
    { loc: ['body', 'hidden'], msg: 'Odd.' },
    { loc: ['body', '__root__'], msg: 'Overall.' }
  ];
  expect(await outcome({ detail })).toEqual([
    { name: 'Too short. Taken.', 'channels.1.label': 'Twice.' },
    'hidden: Odd.\nOverall.'
  ]);
});

test.each([
  [['channels', 1, 'OmeroChannel', 'label'], { 'channels.1.label': 'No.' }],
  [['channels', 'list[Channel]', 1, 'label', 'constrained-str'], { 'channels.1.label': 'No.' }],
  [
    ['channels', 1, 'function-after[check(), Channel]', 'label', '__root__'],
    { 'channels.1.label': 'No.' }
  ],
  [['name', 'first', 0], { name: 'first.0: No.' }]
])('%j finds its field past union tags', async (loc, fields) => {
  expect(await outcome({ detail: [{ loc: ['body', ...loc], msg: 'No.' }] })).toEqual([
    fields,
    undefined
  ]);
});

test('an index is never taken for a tag', async () => {
  const detail = [{ loc: ['body', 'channels', 0, 1, 'label'], msg: 'No.' }];
  expect(await outcome({ detail })).toEqual([{}, 'channels.0.1.label: No.']);
});

const missing = {
  outcome: 'fail',
  pkg_name: 'core',
  version: '2',
  task_name: 'Blur',
  available_tasks: [{ version: '1' }]
};

test.each([
  [
    { detail: '[HAS_ERROR_DATA]', data: [{ ...missing, outcome: 'success' }, missing] },
    422,
    'Step 2 needs "Blur" from core 2, which is not installed. Installed versions: 1.'
  ],
  [
    { detail: '[HAS_ERROR_DATA]', data: { why: 'Full' } },
    422,
    expect.stringContaining('"why":"Full"')
  ],
  [{ detail: [] }, 422, '{"detail":[]}'],
  [{ detail: 'No.' }, 403, 'No.'],
  [{ detail: ['No.'] }, 422, 'No.'],
  [{ odd: 1 }, 422, '{"odd":1}'],
  ['Internal Server Error', 500, expect.stringContaining('error 500')]
])('%j goes to the alert', async (body, status, message) => {
  expect(await outcome(body, status)).toEqual([{}, message]);
});

test('a later success clears what was shown', async () => {
  const handler = new FormErrorHandler();
  handler.handle(new Error('Lost.'));
  expect([await handler.attempt(async () => {}), handler.alert]).toEqual([true, undefined]);
});
