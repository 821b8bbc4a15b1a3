const [SHORT, LONG] = [3, 4];
const HEADER_BYTES = 128;

/** An uncompressed 16-bit TIFF. geotiff's writer allocates a buffer for each pixel, which is too slow. */
export function encodeTiff(pixels: Uint16Array, width: number): Uint8Array {
  const height = pixels.length / width;
  const tags = {
    imageWidth: [256, LONG, width],
    imageLength: [257, LONG, height],
    bitsPerSample: [258, SHORT, 16],
    noCompression: [259, SHORT, 1],
    blackIsZero: [262, SHORT, 1],
    stripOffsets: [273, LONG, HEADER_BYTES],
    samplesPerPixel: [277, SHORT, 1],
    rowsPerStrip: [278, LONG, height],
    stripByteCounts: [279, LONG, pixels.byteLength]
  };
  const file = Buffer.alloc(HEADER_BYTES + pixels.byteLength);
  file.write('II*\0');
  file.writeUInt32LE(8, 4);
  let offset = file.writeUInt16LE(Object.keys(tags).length, 8);
  for (const [tag, type, value] of Object.values(tags)) {
    offset = file.writeUInt16LE(tag, offset);
    offset = file.writeUInt16LE(type, offset);
    offset = file.writeUInt32LE(1, offset);
    offset = file.writeUInt32LE(value, offset);
  }
  file.set(new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength), HEADER_BYTES);
  return file;
}
