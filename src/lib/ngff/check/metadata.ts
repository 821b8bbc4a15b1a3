import type { ZarrFormat } from '../../zarr/group';
import { forbidRepeats, type Field } from './field';
import { checkImageLabel } from './rules/label';
import { checkMultiscales, type Multiscale } from './rules/multiscales';
import { checkOmero } from './rules/omero';
import { checkPlate, type Plate } from './rules/plate';
import { checkScene, type Scene } from './rules/scene';
import { checkWell, type WellImage } from './rules/well';
import { locateMetadata, type Version, type VersionChoice } from './version';

/** The key that marks each kind of group. The first that is present decides. */
const KINDS = [
  ['plate', 'plate'],
  ['well', 'well'],
  ['image-label', 'label image'],
  ['multiscales', 'image'],
  ['scene', 'scene'],
  ['bioformats2raw.layout', 'image collection'],
  ['labels', 'list of labels'],
  ['series', 'list of series']
] as const;

export type Kind = (typeof KINDS)[number][1];

/** What a group's metadata says that the group holds. */
export interface Outline extends VersionChoice {
  /** Absent if the group has no OME-Zarr metadata. */
  kind?: Kind;
  multiscales: Multiscale[];
  channelCount?: number;
  plate?: Plate;
  wellImages: WellImage[];
  scene?: Scene;
  labelPaths: string[];
  seriesPaths?: string[];
}

function checkPaths(list: Field, noun: string): string[] {
  const entries = list.list();
  forbidRepeats(entries, noun);
  return entries.flatMap((entry) => entry.string() ?? []);
}

/** Applies every rule that needs nothing but one group's attributes. */
export function checkMetadata(
  attributes: Field,
  format?: ZarrFormat,
  inherited?: Version
): Outline {
  const { metadata, version, declared } = locateMetadata(attributes, format, inherited);
  const kind = KINDS.find(([key]) => metadata.get(key).exists)?.[1];
  if (kind && format === 3 && version < '0.5') {
    attributes.error(
      'In Zarr v3 the metadata must be under "ome", with version 0.5 or later. Write the store again as 0.4 or 0.5.'
    );
  }
  if (kind === 'scene' && version < '0.6') metadata.get('scene').error('Scenes need version 0.6.');
  metadata.get('bioformats2raw.layout').oneOf([3]);

  const [label, omero, plate, well, scene] = ['image-label', 'omero', 'plate', 'well', 'scene'].map(
    (key) => kind && metadata.get(key).object()
  );
  const multiscales = metadata.get('multiscales');
  const series = metadata.get('series');
  if (label) checkImageLabel(label);
  if (label && !multiscales.exists) {
    multiscales.report(
      'error',
      'This is missing. A label image must list its resolution levels.',
      'note'
    );
  }
  return {
    kind,
    version,
    declared,
    multiscales: checkMultiscales(multiscales, version),
    channelCount: omero && checkOmero(omero, version),
    plate: plate && checkPlate(plate, version),
    wellImages: well ? checkWell(well, version) : [],
    scene: scene && checkScene(scene),
    labelPaths: kind === 'list of labels' ? checkPaths(metadata.get('labels'), 'label') : [],
    seriesPaths: kind === 'list of series' ? checkPaths(series, 'series') : undefined
  };
}
