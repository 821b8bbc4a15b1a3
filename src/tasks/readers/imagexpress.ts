import { basename } from 'node:path';
import { z } from 'zod';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { quoteAll } from '$lib/text/wording';
import { groupBy } from '../shared/group-by';
import { openPictureFile } from './files/open-picture';
import type { Picture } from './files/picture';
import { TiffFile } from './files/tiff-file';
import { FileFault, type Reader, type SourceImage, type Spacing } from './reader';
import {
  arrangePlanes,
  fromFirstWhole,
  stopsAlong,
  type Places,
  type ChannelFacts,
  type PlaneFiles,
  type PlaneRecord
} from './support/plane-files';
import { planePixels } from './support/plane-pixels';
import {
  byWell,
  isOnAPlate,
  parseWell,
  plateFor,
  wellAt,
  type WellPlace
} from './support/plate-grid';
import { countedThrough, longestOf, meanStep, tidy } from './support/series';
import type { Survey } from './support/survey';
import { element, readXml } from './support/xml';

/** The id that may end a name follows the wavelength's digit directly. Thumbnails do not match. */
const FILE_NAME =
  /^(?:(?<plate>.*)_)?(?<well>[a-z]{1,2}\d{2,3})(?:_s(?<site>\d+?))?(?:_(?<channel>w\d+?))?(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})?\.tiff?$/i;
const SUBFOLDER = /^(?:TimePoint_(?<t>\d+)|ZStep_(?<z>\d+))$/i;
/** Projections lie beside the folders of z steps, or in step 0. */
const PROJECTION = 0;

type Plane = PlaneRecord & WellPlace & { plate: string };

const properties = z.array(z.object({ id: z.string(), value: z.string().default('') })).default([]);
const metaSeries = z.object({
  MetaData: z.object({ PlaneInfo: element({ prop: properties, 'custom-prop': properties }) })
});

interface Header {
  picture: Picture;
  text(id: string): string | undefined;
  number(id: string): number | undefined;
}

function readHeader(path: string): Header {
  const file = openPictureFile(path);
  const description = file instanceof TiffFile ? file.directory(0).description : new Uint8Array();
  // MetaXpress writes the code page of Windows.
  const xml = Buffer.from(description).toString('latin1');
  if (!xml.startsWith('<MetaData>')) throw new FileFault(path, 'has no MetaSeries metadata');
  const { PlaneInfo } = readXml(
    Buffer.from(xml),
    path,
    ['prop', 'custom-prop'],
    metaSeries
  ).MetaData;
  const values = new Map(
    [...PlaneInfo.prop, ...PlaneInfo['custom-prop']].map(({ id, value }) => [id, value])
  );
  const text = (id: string): string | undefined => values.get(id) || undefined;
  const number = (id: string): number | undefined =>
    [Number(text(id)?.replace(',', '.'))].find(Number.isFinite);
  return { picture: file.page(0), text, number };
}

function planesIn(
  folder: string,
  survey: Survey,
  place = { t: 0, z: PROJECTION },
  depth = 0
): Plane[] {
  return survey.list(folder).flatMap(({ name, path, isFolder }): Plane[] => {
    const parts = (isFolder ? SUBFOLDER : FILE_NAME).exec(name)?.groups;
    if (!parts) return [];
    if (isFolder) {
      const inner = { t: Number(parts.t ?? place.t), z: Number(parts.z ?? place.z) };
      return depth < 2 ? planesIn(path, survey, inner, depth + 1) : [];
    }
    const well = parseWell(parts.well);
    if (!well || !isOnAPlate(well)) return [];
    const { plate = '', site = '1', channel = 'w1' } = parts;
    return [
      { ...well, ...place, plate, field: Number(site), channel: channel.toLowerCase(), file: path }
    ];
  });
}

/** Each channel gives its planes or its projection, whichever is wanted, and else what it has. */
function choosePlanes(
  all: Plane[],
  wantsProjections: boolean
): { planes: Plane[]; warnings: string[] } {
  const channels = [...groupBy(all, ({ channel }) => channel)].map(([id, own]) => {
    const [flat, deep] = [true, false].map((isFlat) =>
      own.filter(({ z }) => (z === PROJECTION) === isFlat)
    );
    return { id, flat, deep };
  });
  const firstStep = all.reduce(
    (least, { z }) => (z === PROJECTION ? least : Math.min(least, z)),
    Number.MAX_SAFE_INTEGER
  );
  const planes = channels.flatMap(({ flat, deep }) =>
    deep.length === 0 || (wantsProjections && flat.length > 0)
      ? flat.map((plane) => ({ ...plane, z: firstStep }))
      : deep
  );
  const unused = channels
    .filter(({ flat, deep }) => flat.length > 0 && deep.length > 0)
    .map(({ id }) => id);
  const kind = wantsProjections ? 'z planes' : "microscope's own projections";
  return {
    planes,
    warnings: unused.length > 0 ? [`The ${kind} of ${quoteAll(unused.sort())} are left out.`] : []
  };
}

/** Headers are many, so the steps in z and time are taken from one field for the whole plate. */
function stepsOf(planes: Plane[], places: Places, survey: Survey): Pick<Spacing, 't' | 'z'> {
  const stepAlong = (
    axis: 't' | 'z',
    position: (header: Header) => number | undefined
  ): number | undefined =>
    meanStep(
      stopsAlong(axis, longestOf(byWell(planes)), places, (plane) =>
        fromFirstWhole([plane], survey, (file) => position(readHeader(file)))
      )
    );
  // The plate's first field does not state the step.
  const last = fromFirstWhole(
    planes.filter(({ z }) => z !== planes[0].z).slice(-1),
    survey,
    readHeader
  );
  const stated = Math.abs(last?.number('Z Projection Step Size') ?? 0);
  const seconds = (header: Header): number =>
    Date.parse(
      String(header.text('acquisition-time-local')).replace(
        /^(\d{4})(\d\d)(\d\d) (.*)/,
        '$1-$2-$3T$4Z'
      )
    ) / 1000;
  return {
    t: stepAlong('t', seconds),
    z: stated || (stepAlong('z', (header) => header.number('z-position')) ?? 1)
  };
}

/** Undefined if the image was saved without a calibration. */
function pixelSizeOf({ text, number }: Header): Record<'x' | 'y', number> | undefined {
  const unit = micrometresPerUnit({ name: '', unit: text('spatial-calibration-units') }) ?? 0;
  const [x, y] = ['x', 'y'].map((axis) =>
    tidy((number(`spatial-calibration-${axis}`) ?? 0) * unit)
  );
  return x > 0 && y > 0 && text('spatial-calibration-state') !== 'off' ? { x, y } : undefined;
}

/** Molecular Devices' ImageXpress, as MetaXpress saves it: MetaSeries TIFFs, in folders by time point and z step. */
export const imageXpress: Reader<PlaneFiles> = {
  format: 'ImageXpress',
  readsWholeFolder: true,
  recognises: (folder, survey) => !!fromFirstWhole(planesIn(folder, survey), survey, readHeader),
  pixels: planePixels,

  async index(folder, survey, { projections = false }) {
    const { planes, warnings } = choosePlanes(planesIn(folder, survey), projections);
    const places = {
      t: countedThrough(planes.map(({ t }) => t)),
      z: countedThrough(planes.map(({ z }) => z))
    };
    const steps = stepsOf(planes, places, survey);
    const model =
      fromFirstWhole(planesIn(folder, survey), survey, readHeader) ?? readHeader(planes[0].file);
    const facts = new Map(
      [...groupBy(planes, ({ channel }) => channel)].map(([id, own]): [string, ChannelFacts] => {
        const header = fromFirstWhole(own, survey, readHeader);
        const { width: x, height: y, pixelType } = (header ?? model).picture;
        const pixelSize = { ...steps, x: 1, y: 1, ...pixelSizeOf(header ?? model) };
        return [id, { label: header?.text('_IllumSetting_'), x, y, pixelType, pixelSize }];
      })
    );
    const calibrated = !!pixelSizeOf(model);
    const images = byWell(planes).map((own): SourceImage<PlaneFiles> => {
      const { fieldIds, channels, address } = arrangePlanes(
        own,
        (id) => facts.get(id) as ChannelFacts,
        places
      );
      const sites = groupBy(own, ({ field }) => field);
      const fields = fieldIds.map((id) => {
        const header = calibrated
          ? fromFirstWhole(sites.get(id) ?? [], survey, readHeader)
          : undefined;
        return { id, x: header?.number('stage-position-x'), y: header?.number('stage-position-y') };
      });
      return { ...wellAt(own[0]), fields, channels, address, calibrated, warnings: [] };
    });
    const name = planes[0].plate || basename(folder);
    return { name, plate: plateFor(planes, [name]), images, warnings };
  }
};
