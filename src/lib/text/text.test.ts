import { expect, test } from 'vitest';
import { decodeText } from './decoding';
import { decodeJson } from './json';
import { freeName, safeName } from './names';
import { unquoted } from './paths';
import { describeDuration } from './wording';

const TEXT = '{"name": "5 µM – Müller"}';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16 with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()]
])('%s is decoded', (_, bytes) => {
  expect(decodeJson(bytes, 'a.json')).toEqual({ name: '5 µM – Müller' });
});

test('a code page is used when XML declares it, and never guessed', () => {
  const xml = '<?xml version="1.0" encoding="windows-1252"?>';
  expect(decodeText(Buffer.from(`${xml}\xb5\x96`, 'latin1'), 'a.xml')).toBe(`${xml}µ–`);
  expect(() => decodeText(Buffer.from('5 \xb5M', 'latin1'), 'a.json')).toThrow(
    'a.json is not valid UTF-8 text'
  );
});

test('names are made safe and free', () => {
  expect(safeName('/data/Müller #2/')).toBe('Muller _2');
  expect(freeName('a', [{ name: 'a' }, { name: 'a 2' }])).toBe('a 3');
});

test.each([
  [
    '{\r\n  "a": 1,\r\n}',
    'line 3, column 1: a name in double quotes is missing, or a comma is left over'
  ],
  ['{\n  "a": True\n}', 'line 2, column 8: text needs straight double quotes'],
  ['{"a": “b”}', 'line 1, column 7'],
  ['{"a": 1 "b": 2}', 'line 1, column 9: a comma is missing'],
  ['{"path": "C:\\data"}', 'line 1, column 10: a backslash must be doubled'],
  ['// mine\n{}', 'line 1, column 1: JSON has no comments'],
  ['{"a": [1', 'line 1, column 9: a closing ] is missing'],
  ['', 'line 1, column 1: a value is missing'],
  ['['.repeat(100_000), 'nested more than 200 levels']
])('broken JSON gets its place: %#', (text, message) => {
  expect(() => decodeJson(Buffer.from(text), 'a.json')).toThrow(message);
});

test('brackets inside text are not nesting', () => {
  const text = `\\"${'['.repeat(300)}`;
  expect(decodeJson(Buffer.from(JSON.stringify([text])), 'a.json')).toEqual([text]);
});

test('a path loses only the quotes around it', () => {
  const paths = ['"/a b"', " '/a b'\n", '“/a b”', "/Anna's plate", '"/a'];
  expect(paths.map(unquoted)).toEqual(['/a b', '/a b', '/a b', "/Anna's plate", '"/a']);
});

test('durations are rounded to what a person would say', () => {
  expect([4.4, 89, 90, 3599, 7500].map(describeDuration)).toEqual([
    '4 s',
    '89 s',
    '2 min',
    '1 h',
    '2 h 5 min'
  ]);
});
