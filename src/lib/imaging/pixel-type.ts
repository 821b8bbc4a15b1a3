import { typeRange, type Pixels } from './plane';

/** Narrowest first. 64-bit integers are worked on as doubles, which are exact up to 2^53. */
const ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
  int64: Float64Array,
  uint64: Float64Array
};

export type PixelType = keyof typeof ARRAYS;

const PIXEL_TYPES = Object.keys(ARRAYS) as PixelType[];

export const isPixelType = (name: string): name is PixelType => Object.hasOwn(ARRAYS, name);

export const bytesPerPixel = (type: PixelType): number => ARRAYS[type].BYTES_PER_ELEMENT;

export const allocatePixels = (type: PixelType, length: number): Pixels => new ARRAYS[type](length);

export const isArrayOf = (type: PixelType, data: Pixels): boolean => data instanceof ARRAYS[type];

export function pixelTypeOf(data: Pixels): PixelType {
  return PIXEL_TYPES.find((type) => isArrayOf(type, data)) ?? 'float64';
}

export const limitsOf = (type: PixelType): [number, number] => typeRange(allocatePixels(type, 0));

/** Whether every value of the type `part` is also one of `whole`. */
export function canHold(whole: PixelType, part: PixelType): boolean {
  if (whole === part || whole === 'float64') return true;
  if (whole === 'float32') return bytesPerPixel(part) <= 2;
  if (part.startsWith('float') || bytesPerPixel(whole) <= bytesPerPixel(part)) return false;
  return !whole.startsWith('u') || part.startsWith('u');
}

/** The narrowest type that loses nothing of any of `types`. */
export function commonType(types: PixelType[]): PixelType {
  const holdsAll = (whole: PixelType): boolean => types.every((part) => canHold(whole, part));
  return types.find(holdsAll) ?? PIXEL_TYPES.find(holdsAll) ?? 'float64';
}

/** As files hold them: 64-bit integers as such. */
export function storedValues(data: Pixels, type: PixelType): ArrayBufferView {
  if (type !== 'int64' && type !== 'uint64') return data;
  const values = new (type === 'int64' ? BigInt64Array : BigUint64Array)(data.length);
  for (let i = 0; i < data.length; i++) {
    const whole = Math.round(data[i]);
    if (!Number.isSafeInteger(whole))
      throw new Error('The image has values beyond 2^53, which Platework cannot copy exactly.');
    values[i] = BigInt(whole);
  }
  return values;
}
