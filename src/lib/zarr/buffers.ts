/** The collector copes well enough with smaller buffers. */
const LARGE = 2 ** 17;
const MOST_SPARES = 3;

type Transferable = ArrayBuffer & { transfer?(length?: number): ArrayBuffer };

const spares: Transferable[] = [];

function ownedBuffer({ buffer, byteLength }: ArrayBufferView): Transferable | undefined {
  return byteLength >= LARGE && byteLength === buffer.byteLength
    ? (buffer as Transferable)
    : undefined;
}

/**
 * Frees a large array's memory now. Left to the collector, hundreds of megabytes of dead chunks pile
 * up during a pan. Whatever still refers to the array finds it empty.
 */
export function release(array: ArrayBufferView): void {
  ownedBuffer(array)?.transfer?.(0);
}

/** Like `release`, but the memory goes to a later `allocate`. Fresh memory costs as much as decoding into it. */
export function recycle(array: ArrayBufferView): void {
  const taken = ownedBuffer(array)?.transfer?.();
  if (taken && spares.push(taken) > MOST_SPARES) spares.shift()?.transfer?.(0);
}

/** The bytes may hold anything, so the caller must write all of them. */
export function allocate(length: number): Uint8Array {
  const index = spares.findIndex(({ byteLength }) => byteLength === length);
  return new Uint8Array(index < 0 ? new ArrayBuffer(length) : spares.splice(index, 1)[0]);
}
