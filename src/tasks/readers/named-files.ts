import { basename, relative } from 'node:path';
import { compareNames } from '$lib/text/names';
import { countOf, quoteAll } from '$lib/text/wording';
import { groupBy } from '../shared/group-by';
import { isPicture } from './files/open-picture';
import { imagesOfNamed, type NamedFile } from './named-planes';
import type { Reader } from './reader';
import { compilePattern, guessPattern } from './support/name-pattern';
import { isNamedAsImage, isThumbnail } from './support/names';
import type { PlaneFiles } from './support/plane-files';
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
          : 'It has no TIFF or PNG files there. For files in folders, start the pattern with */ for each level.';
      throw new Error(`No image in ${folder} matches the pattern "${typed}". ${advice}`);
    }
    const warnings =
      others.length > 0
        ? [
            `${countOf(others.length, 'image')} with another kind of name will be left out, such as "${others[0]}".`
          ]
        : [];
    const name = basename(folder);
    if (!files[0].parts.well && !files[0].parts.row) {
      const groups = [...groupBy(files, ({ parts }) => parts.image ?? name)].sort(([a], [b]) =>
        compareNames(a, b)
      );
      const images = await imagesOfNamed(
        groups.map(([, own]) => own),
        survey
      );
      return {
        name,
        images: images.map((image, i) => ({ ...image, name: groups[i][0] })),
        warnings
      };
    }
    const placed = files.map((file) => ({ ...file, ...placeOf(file) }));
    const wells = byWell(placed);
    const images = (await imagesOfNamed(wells, survey)).map((image, i) => ({
      ...image,
      ...wellAt(wells[i][0])
    }));
    return { name, plate: plateFor(placed, [name]), images, warnings };
  }
};
