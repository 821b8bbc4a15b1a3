import { isKnownCodec } from '../../zarr/array-metadata';
import type { Field } from './field';
import { quoted } from './quoted';

const SHARDING = 'sharding_indexed';

/** Gives whether `key` names a codec that `isKnown`. */
function checkName(codec: Field, key: string, isKnown: (name: string) => boolean): boolean {
  const name = codec.object()?.require(key, 'name the codec').string();
  if (name === undefined) return false;
  if (isKnown(name)) return true;
  codec
    .get(key)
    .error(
      `Platework cannot read the codec ${quoted(name)}. Write the image again with Blosc or Zstandard.`
    );
  return false;
}

function checkZarr2Codecs(array: Field): boolean[] {
  const [filters, compressor] = [array.get('filters'), array.get('compressor')];
  const codecs = filters.value === null ? [] : filters.list();
  if (filters.value && !Array.isArray(filters.value)) return [false];
  if (compressor.exists && compressor.value !== null) codecs.push(compressor);
  const isKnown = (id: string): boolean => isKnownCodec(`numcodecs.${id}`);
  return codecs.map((codec) => checkName(codec, 'id', isKnown));
}

function checkZarr3Codecs(array: Field): boolean[] {
  const codecsIn = (parent: Field, key: string): Field[] =>
    parent.require(key, 'say how the data is encoded').list(1);
  return codecsIn(array, 'codecs')
    .flatMap((codec) => {
      if (codec.get('name').value !== SHARDING) return [codec];
      const settings = codec.get('configuration');
      return [...codecsIn(settings, 'codecs'), ...codecsIn(settings, 'index_codecs')];
    })
    .map((codec) => checkName(codec, 'name', isKnownCodec));
}

/** Gives whether every codec of an array is known, and reports the place of each that is not. */
export function checkCodecs(array: Field, isZarr2: boolean): boolean {
  return (isZarr2 ? checkZarr2Codecs(array) : checkZarr3Codecs(array)).every(Boolean);
}
