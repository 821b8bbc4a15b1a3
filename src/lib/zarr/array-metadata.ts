import { registry } from 'zarrita';
import { StoreError } from './errors';
import { isObject, type JsonObject } from './json';

const MAX_CHUNK_BYTES = 2 ** 30;
const MAX_CHUNKS_IN_SHARD = 2 ** 22;

/** Types that zarrita cannot read everywhere, with the integers that have the same bits. */
const STAND_INS = new Map([
  ['<f2', '<u2'],
  ['>f2', '>u2'],
  ['float16', 'uint16'],
  ['|b1', '|u1'],
  ['bool', 'uint8']
]);

export const product = (lengths: number[]): number => lengths.reduce((a, b) => a * b, 1);

export function floatOfHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function halfOfFloat(value: number): number {
  for (let bits = 0; bits < 0x10000; bits++) if (Object.is(floatOfHalf(bits), value)) return bits;
  return 0;
}

function lengthsIn(location: string, name: string, value: unknown, least: number): number[] {
  if (
    Array.isArray(value) &&
    value.every((length) => Number.isSafeInteger(length) && length >= least)
  )
    return value;
  const problem = `has the ${name} ${JSON.stringify(value)?.slice(0, 80)}. It must be a list of whole numbers from ${least} to 2^53.`;
  throw new StoreError(location, problem);
}

const settingsOf = (value: unknown): JsonObject =>
  isObject(value) && isObject(value.configuration) ? value.configuration : {};

/** Refuses what would exhaust memory, before any of it is fetched. */
function requireSaneChunks(location: string, metadata: JsonObject, type: string): void {
  const shape = lengthsIn(location, 'shape', metadata.shape, 0);
  const outer = lengthsIn(
    location,
    'chunk shape',
    metadata.chunks ?? settingsOf(metadata.chunk_grid).chunk_shape,
    1
  );
  const sharded =
    Array.isArray(metadata.codecs) &&
    metadata.codecs.map(settingsOf).find((each) => each.chunk_shape);
  const chunk = sharded ? lengthsIn(location, 'chunk shape', sharded.chunk_shape, 1) : outer;
  if (chunk.length !== shape.length || outer.length !== shape.length) {
    throw new StoreError(
      location,
      `has ${shape.length} dimensions, but chunks of ${chunk.length}.`
    );
  }
  const digits = Number(/\d+$/.exec(type)?.[0] ?? 8);
  const itemBytes = metadata.dtype ? digits : digits / 8;
  if (product(chunk) * itemBytes > MAX_CHUNK_BYTES) {
    throw new StoreError(
      location,
      `has chunks of ${chunk.join(' × ')} values. The limit is 1 GiB for a chunk, so write it again with smaller ones.`
    );
  }
  if (product(outer) / product(chunk) > MAX_CHUNKS_IN_SHARD) {
    throw new StoreError(
      location,
      `has shards of too many chunks. The limit is ${MAX_CHUNKS_IN_SHARD.toLocaleString('en')} in a shard.`
    );
  }
}

/** zarrita turns this filter into other codecs, so it is not in the registry. */
const TRANSLATED_FILTER = 'numcodecs.fixedscaleoffset';

export const isKnownCodec = (name: string): boolean =>
  name === TRANSLATED_FILTER || registry.has(name);

/** zarrita leaves a rejection unhandled, which ends Node, for an unknown codec that is not the first. */
function requireKnownCodecs(location: string, { filters, compressor, codecs }: JsonObject): void {
  const listed = (value: unknown): JsonObject[] =>
    (Array.isArray(value) ? value : [value]).filter(isObject);
  const unsharded = listed(codecs).flatMap((codec) =>
    codec.name === 'sharding_indexed'
      ? [...listed(settingsOf(codec).codecs), ...listed(settingsOf(codec).index_codecs)]
      : [codec]
  );
  const names = [
    ...[...listed(filters), ...listed(compressor)].map(({ id }) => `numcodecs.${id}`),
    ...unsharded.map(({ name }) => String(name))
  ];
  const unknown = names.find((name) => !isKnownCodec(name))?.replace('numcodecs.', '');
  if (unknown)
    throw new StoreError(
      location,
      `uses the codec "${unknown}", which Platework cannot read. Write it again with Blosc or Zstandard.`
    );
}

/** Checks an array's metadata, and gives it in a form that zarrita reads right. */
export function adaptMetadata(
  location: string,
  metadata: JsonObject
): { text: string; holdsHalves: boolean } {
  const key = 'dtype' in metadata ? 'dtype' : 'data_type';
  const stated = metadata[key];
  const type = typeof stated === 'string' ? stated : '';
  requireSaneChunks(location, metadata, type);
  requireKnownCodecs(location, metadata);
  const holdsHalves = /f2$|^float16$/.test(type);
  const isNumber = /^[<>|][fiub]\d|^(u?int|float|bool)/.test(type);
  // Python writes null for "no fill value", and a bare NaN, which JSON does not have.
  let fill = metadata.fill_value ?? (isNumber ? 0 : '');
  if (holdsHalves) fill = halfOfFloat(Number(fill));
  else if (typeof fill === 'boolean') fill = Number(fill);
  else if (typeof fill === 'number' && !Number.isFinite(fill)) fill = String(fill);
  const adapted = {
    ...metadata,
    [key]: STAND_INS.get(type) ?? stated,
    fill_value: fill,
    attributes: {}
  };
  return { text: JSON.stringify(adapted), holdsHalves };
}
