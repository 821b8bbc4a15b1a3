import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { countOf } from '$lib/text/wording';
import { groupBy } from '../../shared/group-by';
import { openPictureFile } from '../files/open-picture';
import { isTiff, TiffFile } from '../files/tiff-file';
import { FileFault, type Acquisition, type Reader, type SourceImage } from '../reader';
import { sharedStem, stemOf } from '../support/names';
import {
  arrangePlanes,
  fileNamed,
  type ChannelFacts,
  type PlaneFiles
} from '../support/plane-files';
import { planePixels } from '../support/plane-pixels';
import { byWell, plateFor, wellAt } from '../support/plate-grid';
import { range } from '../support/series';
import type { Survey } from '../support/survey';
import { holdsOme, readOme, type Ome, type OmePlate } from './ome-xml';
import { positionOf, readSeries, type Locate, type Series } from './series';

/** The OME-XML of a TIFF's first page, or of a companion file. */
function xmlIn(path: string, survey: Survey): Uint8Array | undefined {
  if (!isTiff(survey.head(path)))
    return survey.hasRoot(path, 'OME') ? readFileSync(path) : undefined;
  const { description } = (openPictureFile(path) as TiffFile).directory(0);
  return holdsOme(description) ? description : undefined;
}

/** A file of a set may only point to the one that describes them all. */
function readMetadata(path: string, survey: Survey): { file: string; ome: Ome } {
  const read = (file: string): Ome => readOme(xmlIn(file, survey) ?? new Uint8Array(), file);
  const own = read(path);
  if (!own.BinaryOnly) return { file: path, ome: own };
  const { file, isMissing } = fileNamed(survey, dirname(path), own.BinaryOnly.MetadataFile);
  if (isMissing)
    throw new FileFault(file, 'is missing, and describes the OME-TIFF files beside it');
  return { file, ome: read(file) };
}

/** A file that was renamed still knows itself by its id, or by being the only one that is named. */
function locatorOf(file: string, ome: Ome, survey: Survey): Locate {
  const names = new Set(
    ome.Image.flatMap(({ Pixels }) => Pixels.TiffData.map(({ UUID }) => UUID?.FileName))
  );
  const isAlone = names.size === 1 && isTiff(survey.head(file));
  return (uuid) =>
    !uuid?.FileName || (uuid.text && uuid.text === ome.UUID) || isAlone
      ? { file }
      : fileNamed(survey, dirname(file), uuid.FileName);
}

function imageOf(name: string, fields: Series[]): SourceImage<PlaneFiles> {
  const facts = new Map(fields.toReversed().flatMap(({ channels }) => [...channels]));
  const planes = fields.flatMap(({ planes }, field) =>
    planes.map((plane) => ({ ...plane, field }))
  );
  const upToLast = (axis: 't' | 'z'): number[] =>
    range(planes.reduce((last, plane) => Math.max(last, plane[axis]), 0));
  const { channels, address } = arrangePlanes(planes, (id) => facts.get(id) as ChannelFacts, {
    t: upToLast('t'),
    z: upToLast('z')
  });
  const places = fields.map(({ position }, i) => ({ id: i + 1, ...position }));
  return {
    name,
    fields: places,
    channels,
    address,
    calibrated: fields[0].calibrated,
    warnings: []
  };
}

function plateOf(
  name: string,
  plate: OmePlate,
  series: Map<string | undefined, Series>
): Acquisition<PlaneFiles> {
  const rounds = plate.PlateAcquisition.length > 1 ? plate.PlateAcquisition : [];
  const roundOf = new Map(
    rounds.flatMap(({ WellSampleRef }, round) => WellSampleRef.map(({ ID }) => [ID, round]))
  );
  const samples = plate.Well.flatMap(({ Row: row, Column: column, WellSample }) =>
    WellSample.flatMap((sample) => {
      const found = series.get(sample.ImageRef?.ID);
      if (!found) return [];
      const position = sample.PositionX === undefined ? found.position : positionOf(sample);
      return { ...found, position, row, column, round: roundOf.get(sample.ID) ?? 0 };
    })
  );
  const images = byWell(samples).flatMap((ofWell) =>
    [...groupBy(ofWell, ({ round }) => round)].map(([round, fields]) => ({
      ...imageOf(name, fields),
      ...wellAt(fields[0], round)
    }))
  );
  const names =
    rounds.length > 0 ? rounds.map(({ Name }, i) => Name ?? `${name} ${i + 1}`) : [name];
  const unplaced = series.size - samples.length;
  return {
    name,
    plate: plateFor(samples, names, [plate.Rows ?? 0, plate.Columns ?? 0]),
    images,
    warnings:
      unplaced > 0
        ? [
            `${countOf(unplaced, 'series', 'series')} in no well of the first plate will be left out.`
          ]
        : []
  };
}

const within = (set: string, name: string): string =>
  name.startsWith(`${set}_`) ? name : `${set}_${name}`;

export const omeTiff: Reader<PlaneFiles> = {
  format: 'OME-TIFF',
  recognises: (path, survey) => !!xmlIn(path, survey),
  pixels: planePixels,

  async index(path, survey) {
    const { file, ome } = readMetadata(path, survey);
    const locate = locatorOf(file, ome, survey);
    const series = ome.Image.map(
      (image, i) => [image.ID ?? `${i}`, readSeries(image, file, locate)] as const
    ).filter(([, { planes }]) => planes.length > 0);
    if (series.length === 0) throw new FileFault(file, 'describes no images');
    const members = new Set(series.flatMap(([, { planes }]) => planes.map((plane) => plane.file)));
    const name = (members.has(file) && sharedStem([...members])) || stemOf(file);
    const plate = ome.Plate[0] && plateOf(ome.Plate[0].Name ?? name, ome.Plate[0], new Map(series));
    if (plate?.images.length) return plate;
    const images = series.map(([, each], i) =>
      imageOf(series.length === 1 ? name : within(name, each.name ?? String(i + 1)), [each])
    );
    return { name, images };
  }
};
