const [CLEAR, END, FIRST_FREE, TABLE_SIZE] = [256, 257, 258, 4096];

/**
 * Decodes TIFF's LZW into at most `limit` bytes. geotiff's own decoder has a table of 4,093 codes,
 * and runs until it is out of memory on files that use more, as tifffile's do.
 */
export function decodeLzw(input: Uint8Array, limit: number): Uint8Array<ArrayBuffer> {
  const output = new Uint8Array(limit);
  // Every code stands for bytes that are already in the output: the last string and one more.
  const [starts, lengths] = [new Int32Array(TABLE_SIZE), new Int32Array(TABLE_SIZE)];
  let [written, nextCode, width] = [0, FIRST_FREE, 9];
  for (let bit = 0; bit + width <= 8 * input.length && written < limit;) {
    const at = Math.floor(bit / 8);
    const window = (input[at] << 16) | (input[at + 1] << 8) | input[at + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [nextCode, width] = [FIRST_FREE, 9];
      continue;
    }
    if (code >= nextCode) throw new Error('its LZW data is damaged');
    const start = written;
    if (code < CLEAR) {
      output[written++] = code;
    } else {
      const end = Math.min(limit, written + lengths[code]);
      for (let from = starts[code]; written < end;) output[written++] = output[from++];
    }
    if (nextCode < TABLE_SIZE) {
      starts[nextCode] = start;
      lengths[nextCode++] = written - start + 1;
    }
    if (nextCode === 1 << width && width < 12) width++;
  }
  return output.subarray(0, written);
}
