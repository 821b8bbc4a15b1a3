import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { decode } from 'fast-png';
import { findBrowser } from '../support/browser';

/** The middle of the window, where both viewers show the image and no controls. As shares of its size. */
const IMAGE = { left: 0.2, right: 0.76, top: 0.12, bottom: 0.9 };
const QUIET_MS = 2500;

/** Runs `work` on a page of a new browser with a new profile. */
export async function inNewBrowser(work) {
  const browser = await chromium.launch({
    executablePath: findBrowser(),
    args: ['--disable-quic', '--enable-unsafe-swiftshader']
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    // The browser's own start-up is not what is measured.
    await sleep(1500);
    return await work(page, browser);
  } finally {
    await browser.close();
  }
}

function imageOf(frame) {
  const { data, width, height, channels } = decode(Buffer.from(frame.data, 'base64'));
  const pixels = [];
  for (let y = Math.round(IMAGE.top * height); y < IMAGE.bottom * height; y++) {
    for (let x = Math.round(IMAGE.left * width); x < IMAGE.right * width; x++)
      pixels.push(data.subarray((y * width + x) * channels).slice(0, 3));
  }
  return pixels;
}

const isColored = (pixel) => Math.max(...pixel) - Math.min(...pixel) > 40;
const coloredCount = (frame) => imageOf(frame).filter(isColored).length;

export function differ(first, second) {
  const [a, b] = [imageOf(first), imageOf(second)];
  return (
    a.filter((pixel, i) => pixel.some((value, channel) => Math.abs(value - b[i][channel]) > 8))
      .length > 5
  );
}

/** Collects the frames that the browser shows, each with its time in ms. */
export async function film(page) {
  const session = await page.context().newCDPSession(page);
  const frames = [];
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    frames.push({ data, time: metadata.timestamp * 1000 });
    session.send('Page.screencastFrameAck', { sessionId }).catch(() => {});
  });
  await session.send('Page.startScreencast', { format: 'png', maxWidth: 360, maxHeight: 225 });
  return { frames, stop: () => session.detach() };
}

/** Seconds from navigation until the first image pixels show, and until the image last changes. */
export function timeOpening(address) {
  return inNewBrowser(async (page) => {
    const { frames } = await film(page);
    const start = Date.now();
    await page.goto(address, { waitUntil: 'commit' });
    const isQuiet = () => Date.now() - (frames.at(-1)?.time ?? Infinity) > QUIET_MS;
    while (!isQuiet() || coloredCount(frames.at(-1)) < 500) {
      if (Date.now() - start > 120_000) throw new Error(`Nothing was drawn at ${address}.`);
      await sleep(500);
    }
    const first = frames.find((frame) => coloredCount(frame) > 5);
    const complete = frames[frames.findLastIndex((frame) => differ(frame, frames.at(-1))) + 1];
    return { first: (first.time - start) / 1000, complete: (complete.time - start) / 1000 };
  });
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
