import Blosc from 'numcodecs/blosc';
import { decodeBlosc } from '../../src/lib/zarr/blosc/decode';
import { recycle } from '../../src/lib/zarr/buffers';

/** The median time of each decoder, in ms, copies included. */
export async function race(chunk) {
  const numcodecs = Blosc.fromConfig({});
  const decoders = {
    ours: decodeBlosc,
    // As in the viewer once its cache is full: each chunk takes the memory of one that was dropped.
    recycling: (bytes) => decodeBlosc(bytes).then(recycle),
    numcodecs: (bytes) => numcodecs.decode(bytes)
  };
  const [ours, theirs] = [await decoders.ours(chunk), await decoders.numcodecs(chunk)];
  if (ours.length !== theirs.length || ours.some((byte, i) => byte !== theirs[i]))
    throw new Error('The decoders disagree.');
  const medians = {};
  for (const name of ['numcodecs', 'ours', 'recycling']) {
    const times = [];
    for (let round = 0; round < 31; round++) {
      const start = performance.now();
      await decoders[name](chunk);
      times.push(performance.now() - start);
    }
    medians[name] = times.sort((a, b) => a - b)[15];
  }
  return medians;
}
