import { basename, relative } from 'node:path';
import { compareNames, countOf, quoteAll } from '$lib/contract/text';
import { groupBy } from '../shared/group-by';
import { isPicture } from './files/open-picture';
import { omeTiff } from './ome-tiff';
import { plainTiff } from './plain-image';
import { FileFault, type Reader, type SourceImage } from './reader';
import { compilePattern, guessPattern, type NameParts } from './support/name-pattern';
import { isNamedAsImage, isThumbnail } from './support/names';
import {
  arrangePlanes,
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
  rowIndex,
  wellAt,
  type WellPlace
} from './support/plate-grid';
import type { Entry, Survey } from './support/survey';

type NamedFile = { file: string; parts: NameParts };
type Template = SourceImage<PlaneFiles>;

const MOST_TRIES = 20;

function picturesIn(folder: string, survey: Survey, depth: number): Entry[] {
  if (depth > 0)
    return survey
      .list(folder)
      .flatMap(({ path, isFolder }) => (isFolder ? picturesIn(path, survey, depth - 1) : []));
  return survey
    .files(folder)
    .filter(
      (entry) =>
        !isThumbnail(entry) && (isNamedAsImage(entry) || isPicture(survey.head(entry.path)))
    );
}

/** What the first whole one of `files` holds. The others are expected to be like it. */
async function templateOf(files: NamedFile[], survey: Survey): Promise<Template | undefined> {
  for (const { file } of files.slice(0, MOST_TRIES)) {
    try {
      survey.note(file);
      const own = (await omeTiff.recognises(file, survey))
        ? (await omeTiff.index(file, survey, {})).images
        : [];
      const isSelfContained = own.length === 1 && own[0].address.files.join() === file;
      return isSelfContained ? own[0] : (await plainTiff.index(file, survey, {})).images[0];
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
    }
  }
}

const idOf = ({ channel }: NameParts, { channels }: Template, c: number): string =>
  [channel, (!channel || channels.length > 1) && channels[c].wavelengthId]
    .filter(Boolean)
    .join('_');

/** A file's own planes run along the axes that its name does not give. */
function planesOf({ file, parts }: NamedFile, template: Template): PlaneRecord[] {
  const { planes, hasSamples } = template.address;
  return planes
    .filter(([, t, , z]) => (!parts.time || t === 0) && (!parts.z || z === 0))
    .map(([, t, c, z, , page, sample]) => ({
      field: Number(parts.field ?? 1),
      t: Number(parts.time ?? t),
      channel: idOf(parts, template, c),
      z: Number(parts.z ?? z),
      file,
      page,
      ...(hasSamples && { sample })
    }));
}

async function imageOf(
  name: string,
  files: NamedFile[],
  survey: Survey,
  fallback: Template
): Promise<SourceImage<PlaneFiles>> {
  const facts = new Map<string, ChannelFacts>();
  const planes: PlaneRecord[][] = [];
  const warnings = new Set<string>();
  for (const own of groupBy(files, ({ parts }) => parts.channel).values()) {
    const template = (await templateOf(own, survey)) ?? fallback;
    for (const [c, { size, wavelengthId, ...channel }] of template.channels.entries())
      facts.set(idOf(own[0].parts, template, c), { ...channel, x: size.x, y: size.y });
    for (const file of own) planes.push(planesOf(file, template));
    if (planesOf(own[0], template).length < template.address.planes.length)
      warnings.add(
        'The names give the z plane or time point, so the further pages of each file are left out.'
      );
  }
  const { fieldIds, channels, address } = arrangePlanes(
    planes.flat(),
    (id) => facts.get(id) as ChannelFacts
  );
  return {
    name,
    fields: fieldIds.map((id) => ({ id })),
    channels,
    address,
    calibrated: fallback.calibrated,
    warnings: [...warnings]
  };
}

function placeOf({ file, parts: { well, row = '', column } }: NamedFile): WellPlace {
  const place = well ? parseWell(well) : { row: rowIndex(row), column: Number(column) - 1 };
  if (place && isOnAPlate(place)) return place;
  throw new Error(
    `By the pattern, ${file} is of the well "${well ?? row + column}", which no plate has. Rows and columns count from A or 1.`
  );
}

/** TIFF or PNG files whose names say where each belongs. */
export const namedFiles: Reader<PlaneFiles> = {
  format: 'Named image files',
  recognises: (folder, survey) =>
    !!guessPattern(
      survey
        .files(folder)
        .filter((entry) => isNamedAsImage(entry) && !isThumbnail(entry))
        .map(({ name }) => name)
    ),
  pixels: planePixels,

  async index(folder, survey, { pattern: typed }) {
    const given = typed ? compilePattern(typed) : undefined;
    const pictures = picturesIn(folder, survey, given?.depth ?? 0);
    const paths = pictures.map(({ path }) => relative(folder, path).replaceAll('\\', '/'));
    const pattern = given ?? guessPattern(paths);
    const matches = paths.map((path) => pattern?.match(path));
    const files = matches.flatMap((parts, i): NamedFile[] =>
      parts ? [{ file: pictures[i].path, parts }] : []
    );
    const others = paths.filter((_, i) => !matches[i]);
    if (files.length === 0) {
      const advice =
        others.length > 0
          ? `Its images have names such as ${quoteAll(others.slice(0, 3))}.`
          : 'It has no TIFF or PNG files there.';
      throw new Error(`No image in ${folder} matches the pattern "${typed}". ${advice}`);
    }
    const fallback =
      (await templateOf(files, survey)) ??
      (await plainTiff.index(files[0].file, survey, {})).images[0];
    const warnings =
      others.length > 0
        ? [
            `${countOf(others.length, 'image')} with another kind of name will be left out, such as "${others[0]}".`
          ]
        : [];
    const name = basename(folder);
    const images: SourceImage<PlaneFiles>[] = [];
    if (!files[0].parts.well && !files[0].parts.row) {
      const groups = [...groupBy(files, ({ parts }) => parts.image ?? name)].sort(([a], [b]) =>
        compareNames(a, b)
      );
      for (const [own, group] of groups) images.push(await imageOf(own, group, survey, fallback));
      return { name, images, warnings };
    }
    const placed = files.map((file) => ({ ...file, ...placeOf(file) }));
    for (const own of byWell(placed))
      images.push({ ...(await imageOf(name, own, survey, fallback)), ...wellAt(own[0]) });
    return { name, plate: plateFor(placed, [name]), images, warnings };
  }
};
