import { wrap, type Remote } from 'comlink';
import type { decodeBlosc } from '$lib/zarr/blosc/decode';
import { useBloscDecoder } from '$lib/zarr/blosc/register';

type Decode = typeof decodeBlosc;

const MAX_DECODERS = 4;

const decoders: { decode: Remote<Decode>; waiting: number }[] = [];

async function decode(bytes: Uint8Array): Promise<Uint8Array> {
  const limit = Math.min(MAX_DECODERS, navigator.hardwareConcurrency);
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
  }
}

/** Moves Blosc decoding to workers of its own, while one worker keeps the one cache of chunks. */
export function decodeInParallel(): void {
  useBloscDecoder(decode);
}
