import Blosc from 'numcodecs/blosc';
import { decodeBlosc } from '../../src/lib/zarr/blosc/decode';

/** The median time of each decoder, in ms, copies included. They take turns. */
export async function race(chunk) {
  const numcodecs = Blosc.fromConfig({});
  const decoders = { ours: decodeBlosc, numcodecs: (bytes) => numcodecs.decode(bytes) };
  const [ours, theirs] = [await decoders.ours(chunk), await decoders.numcodecs(chunk)];
  if (ours.length !== theirs.length || ours.some((byte, i) => byte !== theirs[i]))
    throw new Error('The decoders disagree.');
  const times = { ours: [], numcodecs: [] };
  for (let round = 0; round < 31; round++) {
    for (const [name, decode] of Object.entries(decoders)) {
      const start = performance.now();
      await decode(chunk);
      times[name].push(performance.now() - start);
    }
  }
  return Object.fromEntries(
    Object.entries(times).map(([name, list]) => [name, list.sort((a, b) => a - b)[15]])
  );
}
