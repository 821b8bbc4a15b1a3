import { expect } from '@playwright/test';
import { decode } from 'fast-png';

export const settled = (page) =>
  expect(page.locator('#viewer')).toHaveAttribute('aria-busy', 'false');

/** The colours on screen once the viewer is final, as a function of page coordinates. */
export async function capture(page) {
  await settled(page);
  await page.mouse.move(0, 0);
  await expect(page.getByRole('tooltip')).toHaveCount(0);
  const { data, width, channels } = decode(await page.screenshot());
  return (x, y) => {
    const at = (Math.floor(y) * width + Math.floor(x)) * channels;
    return [...data.subarray(at, at + 3)];
  };
}

/** Points on a grid over the middle of the image area, clear of its controls. */
export async function middlePoints(page, spacing) {
  const { x, y, width, height } = await page.locator('#viewer').boundingBox();
  const along = (start, length) =>
    Array.from(
      { length: length / 2 / spacing },
      (_, i) => Math.round(start + length / 4) + i * spacing
    );
  return along(y, height).flatMap((top) => along(x, width).map((left) => [left, top]));
}

/**
 * Maps page coordinates to image pixels for an image that is fitted, then zoomed about its centre.
 * It follows from the stage's size alone, so it also checks where the viewer puts things.
 */
export async function imageUnder(page, size, zoom = 1) {
  const { x, y, width, height } = await page.locator('#viewer').boundingBox();
  const scale = zoom * Math.min((width - 80) / size.width, (height - 80) / size.height);
  const at = (left, top) => [
    size.width / 2 + (left + 0.5 - x - width / 2) / scale,
    size.height / 2 + (top + 0.5 - y - height / 2) / scale
  ];
  return { scale, at };
}

/** Whether a point is far enough inside its pixel for smoothing not to matter. */
export const isMidPixel = (point) => point.every((value) => Math.abs((value % 1) - 0.5) < 0.2);

export async function zoomIn(page, times) {
  for (let i = 0; i < times; i++) await page.getByRole('button', { name: 'Zoom in' }).click();
  await settled(page);
}

export const view = (app, source, bookmark) =>
  app.open(
    `/view?${new URLSearchParams({ source, ...(bookmark && { view: JSON.stringify(bookmark) }) })}`
  );

export async function middleOf(page) {
  const { x, y, width, height } = await page.locator('#viewer').boundingBox();
  return [x + width / 2, y + height / 2];
}

export async function middleColor(page) {
  return (await capture(page))(...(await middleOf(page)));
}
