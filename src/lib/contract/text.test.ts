import { expect, test } from 'vitest';
import { nameImages } from './images';
import { decodeJson, decodeText, freeName, safeName } from './text';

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

test('images are named by their wells', () => {
  const urls = [1, 2, 3, 4, 5, 6, 7].map((column) => `/d/p.zarr/B/0${column}/0`);
  expect([nameImages(urls.slice(0, 1)), nameImages(urls), nameImages(['/d/x.zarr'])]).toEqual([
    'Well B01',
    'Wells B01, B02, B03, B04, B05 and 2 more',
    'x.zarr'
  ]);
});
