import { basename } from 'node:path';
import { compareNames } from '$lib/text/names';
import { countOf } from '$lib/text/wording';
import { reasonOf } from '$lib/zarr/errors';
import { FileFault, type Acquisition, type Reader } from './reader';
import { isNamedAsImage, isOfUnreadFormat, isThumbnail } from './support/names';
import type { Entry, Survey } from './support/survey';

/** A folder that is only being searched is judged by this many of its files. */
const MOST_SNIFFED = 50;

const candidatesIn = (folder: string, survey: Survey): Entry[] =>
  survey.files(folder).filter((entry) => !isThumbnail(entry));

/** A folder of files that each hold their own images, in any of the formats of `readers`. */
export function looseFiles(readers: Reader[]): Reader {
  async function readerOf(path: string, survey: Survey): Promise<Reader | undefined> {
    for (const reader of readers) if (await reader.recognises(path, survey)) return reader;
  }

  const readerFor = (format: string | undefined): Reader =>
    readers.find((each) => each.format === format) ?? readers[0];

  return {
    format: 'Image files',
    pixels: (image, cache) => readerFor(image.format).pixels(image, cache),

    async recognises(folder, survey) {
      const files = candidatesIn(folder, survey);
      if (files.some(isNamedAsImage)) return true;
      for (const { path } of files.slice(0, MOST_SNIFFED))
        if (await readerOf(path, survey).catch(() => true)) return true;
      return false;
    },

    async index(folder, survey, options) {
      const found = new Map<string, Acquisition>();
      const faults = new Set<string>();
      // The files of one OME-TIFF set all describe the same images.
      const used = new Set<string>();
      for (const entry of candidatesIn(folder, survey).sort((a, b) =>
        compareNames(a.name, b.name)
      )) {
        if (used.has(entry.path)) continue;
        try {
          const reader = await readerOf(entry.path, survey);
          if (!reader && isNamedAsImage(entry))
            throw new FileFault(entry.path, 'is cut short, or is not an image');
          if (!reader) continue;
          const source = await reader.index(entry.path, survey, options);
          const files = source.images.flatMap(
            ({ address }) => (address as { files: string[] }).files
          );
          for (const file of files) used.add(file);
          const images = source.images.map((image) => ({ ...image, format: reader.format }));
          if (!found.has(files[0])) found.set(files[0], { ...source, images });
        } catch (error) {
          if (error instanceof TypeError || error instanceof RangeError) throw error;
          faults.add(reasonOf(error));
        }
      }
      const sources = [...found.values()];
      if (sources.length === 0)
        throw new Error(`No image in ${folder} can be read. ${[...faults].join(' ')}`);
      const unread = candidatesIn(folder, survey).filter(isOfUnreadFormat);
      const warnings = [
        ...sources.flatMap((source) => source.warnings ?? []),
        ...unread
          .slice(0, 1)
          .map(
            ({ name }) =>
              `${countOf(unread.length, 'file')} of a format that is not read will be left out, such as "${name}". Save such images as OME-TIFF first.`
          )
      ];
      if (sources.length === 1) return { ...sources[0], warnings, faults: [...faults] };
      if (sources.some(({ plate }) => plate))
        throw new Error(
          `${folder} holds a plate among other images. Choose the file that describes the plate.`
        );
      return {
        name: basename(folder),
        images: sources.flatMap(({ images }) => images),
        warnings,
        faults: [...faults]
      };
    }
  };
}
