import { expect, test } from 'vitest';
import { bookmarkOf, parseBookmark, withBookmark } from './bookmark';
import { firstView } from './view';

const channel = (key) => ({ key, color: '00FF00', window: { start: 1, end: 9 }, active: true });
const scene = {
  firstPlane: { z: 2, t: 0 },
  channels: [channel('DAPI'), channel('a&b="c"')],
  labels: ['nuclei']
};

test('an untouched view adds nothing to the address', () => {
  expect(bookmarkOf(firstView(scene), scene)).toEqual({});
});

test('a link gives back every setting of channels and labels', () => {
  const view = firstView(scene);
  Object.assign(view.channels[1], {
    visible: false,
    color: 'FF00FF',
    map: 'Magma',
    window: { start: 0, end: 0.5 },
    gamma: 0.5,
    invert: true
  });
  Object.assign(view.labels[0], {
    visible: false,
    style: 'fill',
    opacity: 0,
    printsIds: true,
    only: ['9007199254740993']
  });
  const link = parseBookmark(JSON.stringify(bookmarkOf(view, scene)));
  expect(withBookmark(firstView(scene), link, () => true)).toEqual(view);
});

test('a bad value in a link costs only that value', () => {
  const text = '{"z": -1, "t": 3, "channels": [{"key": "DAPI", "color": "red", "gamma": 2}]}';
  expect(parseBookmark(text)).toEqual({ t: 3, channels: [{ key: 'DAPI', gamma: 2 }] });
  expect(parseBookmark(text.slice(0, 20))).toEqual({});
});
