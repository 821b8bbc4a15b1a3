import { wrap, type Remote } from 'comlink';
import { decodeBlosc } from '$lib/zarr/blosc/decode';
import { useBloscDecoder } from '$lib/zarr/blosc/register';
import { release } from '$lib/zarr/buffers';

type Decode = typeof decodeBlosc;

const MAX_DECODERS = 4;
/** A smaller chunk is decoded sooner than it could be sent away and back. */
const WORTH_SENDING = 1024 * 1024;

const decoders: { decode: Remote<Decode>; waiting: number }[] = [];

async function decode(bytes: Uint8Array): Promise<Uint8Array> {
  // Two cores are left to this worker and the page.
  const limit = Math.min(MAX_DECODERS, navigator.hardwareConcurrency - 2);
  if (limit < 1 || bytes.length < WORTH_SENDING)
    return decodeBlosc(bytes).finally(() => release(bytes));
  if (decoders.length < limit && decoders.every(({ waiting }) => waiting > 0)) {
    const worker = new Worker(new URL('./decode.worker.ts', import.meta.url), { type: 'module' });
    decoders.push({ decode: wrap<Decode>(worker), waiting: 0 });
  }
  const decoder = decoders.reduce((a, b) => (b.waiting < a.waiting ? b : a));
  decoder.waiting++;
  try {
    return await decoder.decode(bytes);
  } finally {
    decoder.waiting--;
    release(bytes);
  }
}

/** Moves Blosc decoding to workers of its own, while one worker keeps the one cache of chunks. */
export function decodeInParallel(): void {
  useBloscDecoder(decode);
}
