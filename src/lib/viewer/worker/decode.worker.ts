import { expose, transfer } from 'comlink';
import Blosc from 'numcodecs/blosc';

// A Blosc chunk's header holds all that decoding needs.
const blosc = Blosc.fromConfig({ id: 'blosc' });

async function decode(bytes: Uint8Array): Promise<Uint8Array> {
  const decoded = await blosc.decode(bytes);
  return transfer(decoded, [decoded.buffer]);
}

export type Decode = typeof decode;

expose(decode);
