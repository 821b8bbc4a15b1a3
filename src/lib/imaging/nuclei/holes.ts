import type { Plane } from '../plane';

/** The pixels of each 4-connected area of zeros that is off the border and at most `maxArea`. */
export function findHoles({ data, width }: Plane<Uint8Array>, maxArea: number): Uint32Array[] {
  const seen = data.slice();
  const queue = new Uint32Array(data.length);
  const holes: Uint32Array[] = [];
  let size = 0;
  const visit = (pixel: number): void => {
    if (seen[pixel]) return;
    seen[pixel] = 1;
    queue[size++] = pixel;
  };
  for (let start = seen.indexOf(0); start >= 0; start = seen.indexOf(0, start)) {
    let open = false;
    size = 0;
    visit(start);
    for (let next = 0; next < size; next++) {
      const pixel = queue[next];
      const x = pixel % width;
      if (x > 0) visit(pixel - 1);
      if (x < width - 1) visit(pixel + 1);
      if (pixel >= width) visit(pixel - width);
      if (pixel + width < data.length) visit(pixel + width);
      open ||= x === 0 || x === width - 1 || pixel < width || pixel + width >= data.length;
    }
    if (!open && size <= maxArea) holes.push(queue.slice(0, size));
  }
  return holes;
}
