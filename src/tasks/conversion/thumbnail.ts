import { encode } from 'fast-png';
import { autoContrast } from '$lib/imaging/contrast';
import { halveByMean, resizeNearest } from '$lib/imaging/downsample';
import type { Plane } from '$lib/imaging/plane';

const EDGE = 192;

/** The plane within 192 pixels, from black to white. */
export function greyThumbnail(whole: Plane): Plane<Uint8Array> {
  let plane = whole;
  while (Math.max(plane.width, plane.height) >= 2 * EDGE) plane = halveByMean(plane);
  const scale = Math.min(1, EDGE / Math.max(plane.width, plane.height));
  const [width, height] = [plane.width, plane.height].map((length) =>
    Math.max(1, Math.round(length * scale))
  );
  const { data } = resizeNearest(plane, width, height);
  const { start, end } = autoContrast([data]);
  const greys = Uint8ClampedArray.from(data, (value) => (255 * (value - start)) / (end - start));
  return { data: new Uint8Array(greys.buffer), width, height };
}

/** Adds up layers in their colours. Those of another size than the first are left out. */
export function overlay(layers: { grey: Plane<Uint8Array>; color: string }[]): Plane<Uint8Array> {
  const { width, height } = layers[0].grey;
  const sum = new Uint8ClampedArray(3 * width * height);
  for (const { grey, color } of layers.filter(
    ({ grey }) => grey.width === width && grey.height === height
  )) {
    const shares = Buffer.from(color, 'hex');
    for (let i = 0; i < sum.length; i++)
      sum[i] += (grey.data[Math.floor(i / 3)] * shares[i % 3]) / 255;
  }
  return { data: new Uint8Array(sum.buffer), width, height };
}

export function asDataAddress({ data, width, height }: Plane<Uint8Array>): string {
  const png = encode({ data, width, height, channels: data.length / (width * height) });
  return `data:image/png;base64,${Buffer.from(png).toString('base64')}`;
}
