/**
 * Frees a large array's memory now. Left to the collector, hundreds of megabytes of dead chunks pile
 * up during a pan. Whatever still refers to the array finds it empty.
 */
export function release({ buffer, byteLength }: ArrayBufferView): void {
  const owned = buffer as ArrayBuffer & { transfer?(length: number): ArrayBuffer };
  if (byteLength >= 2 ** 20 && byteLength === owned.byteLength) owned.transfer?.(0);
}
