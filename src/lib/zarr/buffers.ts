/** The collector copes well enough with smaller buffers. */
const LARGE = 2 ** 17;
const MOST_SPARES = 4;

type Transferable = ArrayBuffer & { transfer?(length?: number): ArrayBuffer };

const spares: Transferable[] = [];
const allocated = new WeakSet<ArrayBufferLike>();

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
  const buffer = ownedBuffer(array);
  // Node 20 has no `transfer`.
  const taken = buffer && (buffer.transfer?.() ?? structuredClone(buffer, { transfer: [buffer] }));
  if (taken && spares.push(taken) > MOST_SPARES) spares.shift()?.transfer?.(0);
}

/** The bytes may hold anything, so the caller must write all of them. */
export function allocate(length: number): Uint8Array {
  const index = spares.findIndex(({ byteLength }) => byteLength === length);
  const buffer = index < 0 ? new ArrayBuffer(length) : spares.splice(index, 1)[0];
  allocated.add(buffer);
  return new Uint8Array(buffer);
}

/** Any other array, such as an uncompressed chunk, may still belong to its store. */
export function recycleIfAllocated(array: ArrayBufferView): void {
  if (allocated.has(array.buffer)) recycle(array);
}
