import type { ZarrFormat } from '../../zarr/group';
import { isObject } from '../../zarr/json';
import type { Field } from './field';
import { quoted } from './quoted';

/** Versions compare as text, in the order of their release. */
export type Version = '0.1' | '0.2' | '0.3' | '0.4' | '0.5' | '0.6';

export interface VersionChoice {
  /** The version whose rules apply. */
  version: Version;
  /** The version as the document spells it, if it does. */
  declared?: string;
}

const ZARR_2_VERSIONS: Version[] = ['0.1', '0.2', '0.3', '0.4'];
const VERSION_0_6 = /^0\.6(rc\d+|\.dev\d+)?$/;

function multiscalesOf(metadata: Field): Field[] {
  const multiscales = metadata.get('multiscales');
  return Array.isArray(multiscales.value) ? multiscales.list() : [];
}

/** From 0.5, one version stands beside the rest of the metadata, under `ome`. */
function chooseNested(ome: Field): VersionChoice {
  const field = ome.require('version', 'give the OME-Zarr version, such as "0.5"');
  const declared = field.string();
  if (declared === '0.5') return { version: '0.5', declared };
  if (declared && VERSION_0_6.test(declared)) return { version: '0.6', declared };
  const hasSystems = multiscalesOf(ome).some((entry) => entry.get('coordinateSystems').exists);
  const version = hasSystems || ome.get('scene').exists ? '0.6' : '0.5';
  if (declared !== undefined) {
    field.error(
      `Metadata under "ome" must be of version 0.5 or 0.6, not ${quoted(declared)}. It was checked as ${version}.`
    );
  }
  return { version, declared };
}

function guessFromLayout(multiscale: Field | undefined): Version | undefined {
  if (!multiscale) return undefined;
  const axes = multiscale.get('axes').value;
  const datasets = multiscale.get('datasets').value;
  const level: unknown = Array.isArray(datasets) ? datasets[0] : undefined;
  if (!isObject(level) || 'coordinateTransformations' in level) return '0.4';
  if (axes === undefined) return '0.2';
  return Array.isArray(axes) && typeof axes[0] === 'string' ? '0.3' : '0.4';
}

/** Up to 0.4, each section states its own version, or leaves it out. */
function chooseFlat(attributes: Field, inherited: Version = '0.4'): VersionChoice {
  const multiscales = multiscalesOf(attributes);
  const sections = [
    ...multiscales,
    ...['plate', 'well', 'image-label'].map((key) => attributes.get(key))
  ];
  const stated = sections
    .map((section) => section.recommend('version', 'give the OME-Zarr version, such as "0.4"'))
    .map((field) => field.oneOf(ZARR_2_VERSIONS));
  const declared = stated.find((version) => version !== undefined);
  return { version: declared ?? guessFromLayout(multiscales[0]) ?? inherited, declared };
}

/** Finds the OME metadata among a group's attributes. A lone document has no Zarr `format`. */
export function locateMetadata(
  attributes: Field,
  format?: ZarrFormat,
  inherited?: Version
): VersionChoice & { metadata: Field } {
  const ome = attributes.get('ome');
  if (ome.exists && ome.object()) {
    if (format === 2) {
      ome.error(
        'Metadata under "ome" needs Zarr v3 (zarr.json), but this is Zarr v2. Write the store again as 0.4 or 0.5.'
      );
    }
    return { metadata: ome, ...chooseNested(ome) };
  }
  return {
    metadata: attributes,
    ...chooseFlat(attributes, inherited && inherited < '0.5' ? inherited : undefined)
  };
}
