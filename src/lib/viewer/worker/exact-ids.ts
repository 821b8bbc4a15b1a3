/**
 * Pixels are handled as doubles, which cannot tell 64-bit ids past 2^53 apart. Each such id gets a
 * stand-in that ends in .5, so it cannot be taken for a real one.
 */
export class ExactIds {
  private readonly standIns = new Map<bigint, number>();
  private readonly originals: bigint[] = [];

  numberOf(id: bigint): number {
    const plain = Number(id);
    if (Number.isSafeInteger(plain)) return plain;
    const standIn = this.standIns.get(id) ?? this.originals.push(id) - 0.5;
    this.standIns.set(id, standIn);
    return standIn;
  }

  textOf(number: number): string {
    return String(this.originals[number - 0.5] ?? number);
  }

  convert(ids: BigInt64Array | BigUint64Array): Float64Array {
    const numbers = new Float64Array(ids.length);
    // Comparing halves as numbers avoids making a BigInt for each pixel of a run.
    const halves = new Int32Array(ids.buffer, ids.byteOffset, 2 * ids.length);
    for (let i = 0; i < ids.length; i++) {
      const repeats =
        i > 0 && halves[2 * i] === halves[2 * i - 2] && halves[2 * i + 1] === halves[2 * i - 1];
      numbers[i] = repeats ? numbers[i - 1] : this.numberOf(ids[i]);
    }
    return numbers;
  }
}
