// Many small reads in one POST to a store's address under /data. A plate is thousands of small
// files, and a request for each would take longer than everything else together.

/** One plane of an array, halved `halvings` times by the server. It comes back as raw pixels. */
export interface ThumbnailRequest {
  array: string;
  format: 2 | 3;
  /** What each axis is, as in `czyx`, with `_` for an axis of another kind. */
  dimensions: string;
  t: number;
  c: number;
  z: number;
  halvings: number;
  isLabel: boolean;
}

/** A string is the path of a file from the store's root. */
export type BatchItem = string | ThumbnailRequest;

export const MAX_BATCH_ITEMS = 1024;
/** Reducing a larger plane would hold up other requests for too long. */
export const MAX_REDUCED_PIXELS = 2 ** 24;

/** `declined` means "ask for it alone": it is large, or its fault needs a reply of its own. */
export type BatchAnswer = Uint8Array | 'missing' | 'declined';

const LENGTH_CODES = { missing: -1, declined: -2 };
const FRAME_HEADER = 8;

/** Answers come in any order, each behind its item's position and its length. */
export function encodeFrames(answers: [position: number, answer: BatchAnswer][]): Uint8Array {
  const size = answers.reduce(
    (sum, [, answer]) => sum + FRAME_HEADER + (typeof answer === 'string' ? 0 : answer.length),
    0
  );
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const [position, answer] of answers) {
    view.setInt32(at, position, true);
    view.setInt32(at + 4, typeof answer === 'string' ? LENGTH_CODES[answer] : answer.length, true);
    at += FRAME_HEADER;
    if (typeof answer === 'string') continue;
    bytes.set(answer, at);
    at += answer.length;
  }
  return bytes;
}

/** Gives each answer as soon as it has arrived, in a buffer of its own. */
export async function decodeFrames(
  stream: ReadableStream<Uint8Array>,
  onAnswer: (position: number, answer: BatchAnswer) => void
): Promise<void> {
  const reader = stream.getReader();
  const header = new Int32Array(2);
  const headerBytes = new Uint8Array(header.buffer);
  let [target, filled] = [headerBytes, 0];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    for (let rest = next.value; rest.length > 0;) {
      const taken = Math.min(rest.length, target.length - filled);
      target.set(rest.subarray(0, taken), filled);
      [rest, filled] = [rest.subarray(taken), filled + taken];
      if (filled < target.length) break;
      const [position, length] = header;
      filled = 0;
      if (target === headerBytes && length > 0) {
        target = new Uint8Array(length);
        continue;
      }
      const code = length === LENGTH_CODES.missing ? 'missing' : 'declined';
      onAnswer(position, length < 0 ? code : length === 0 ? new Uint8Array() : target);
      target = headerBytes;
    }
  }
}
