import { expose, transfer } from 'comlink';
import { decodeBlosc } from '$lib/zarr/blosc/decode';

expose(async (bytes: Uint8Array) => {
  const decoded = await decodeBlosc(bytes);
  return transfer(decoded, [decoded.buffer]);
});
