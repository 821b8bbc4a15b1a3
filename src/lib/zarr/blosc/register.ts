import { registry } from 'zarrita';

type CodecEntry = Parameters<typeof registry.set>[1];

/** Makes zarrita decode Blosc with `decode`. */
export function useBloscDecoder(decode: (bytes: Uint8Array) => Promise<Uint8Array>): void {
  const codec = { fromConfig: () => ({ kind: 'bytes_to_bytes', decode }) };
  for (const name of ['blosc', 'numcodecs.blosc']) {
    registry.set(name, (async () => codec) as unknown as CodecEntry);
  }
}
