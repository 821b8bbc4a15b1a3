import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeFrames, encodeFrames } from './batch-protocol';

const answer = fc.oneof(fc.uint8Array(), fc.constantFrom('missing', 'declined'));

test('answers come through however the network cuts the stream', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(1023), answer)),
      fc.integer({ min: 1, max: 40 }),
      async (answers, packet) => {
        const bytes = encodeFrames(answers);
        const packets = Array.from({ length: Math.ceil(bytes.length / packet) }, (_, i) =>
          bytes.subarray(i * packet, (i + 1) * packet)
        );
        const received = [];
        await decodeFrames(ReadableStream.from(packets), (...frame) => received.push(frame));
        expect(received).toEqual(answers);
      }
    ),
    { seed: 1 }
  ));
