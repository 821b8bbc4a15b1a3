import type { Plane, Rectangle } from '../plane';

/**
 * Draws binned labels onto `area` of `target`, leaving its other pixels alone. Each pixel takes
 * the label with most weight among the nine nearest blocks, so outlines show no staircase.
 */
export function paintEnlarged(
  labels: Plane<Uint32Array>,
  binning: number,
  target: Plane<Uint32Array>,
  area: Rectangle
): void {
  const { data, width, height } = labels;
  const weights = splineWeights(binning);
  const near = new Uint32Array(9);
  for (let y = 0; y < height; y++) {
    const rows = Math.min(binning, area.height - y * binning);
    const above = Math.max(0, y - 1) * width;
    const below = Math.min(height - 1, y + 1) * width;
    for (let x = 0; x < width; x++) {
      const own = data[y * width + x];
      let uniform = true;
      for (let i = 0; i < 3 && binning > 1; i++) {
        const column = Math.min(width - 1, Math.max(0, x + i - 1));
        near[i] = data[above + column];
        near[i + 3] = data[y * width + column];
        near[i + 6] = data[below + column];
        uniform &&= near[i] === own && near[i + 3] === own && near[i + 6] === own;
      }
      if (uniform && own === 0) continue;
      const columns = Math.min(binning, area.width - x * binning);
      const corner = (area.y + y * binning) * target.width + area.x + x * binning;
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          const id = uniform ? own : vote(near, weights[row * binning + column]);
          if (id) target.data[corner + row * target.width + column] = id;
        }
      }
    }
  }
}

/** For each pixel of a block, the quadratic B-spline weights of the 3 x 3 blocks around it. */
function splineWeights(binning: number): Float64Array[] {
  const along = Array.from({ length: binning }, (_, pixel) => {
    // At a quarter of a block, where a binning of 2 puts its pixels, no corner would be cut.
    const offset = binning === 2 ? (2 * pixel - 1) / 3 : (pixel + 0.5) / binning - 0.5;
    return [(0.5 - offset) ** 2 / 2, 0.75 - offset ** 2, (0.5 + offset) ** 2 / 2];
  });
  return along.flatMap((vertical) =>
    along.map((horizontal) =>
      Float64Array.from(vertical.flatMap((v) => horizontal.map((h) => v * h)))
    )
  );
}

function vote(ids: Uint32Array, weights: Float64Array): number {
  let winner = 0;
  let most = 0;
  // Starting at the block's own label settles nearly every vote in one round.
  for (let turn = 4; turn < 13 && most < 0.5; turn++) {
    const id = ids[turn % 9];
    if (most > 0 && id === winner) continue;
    let total = 0;
    for (let i = 0; i < 9; i++) if (ids[i] === id) total += weights[i];
    if (total > most) {
      most = total;
      winner = id;
    }
  }
  return winner;
}
