import { filterImages } from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import { WHOLE, type PreviewErrand, type Setting } from '$lib/contract/rehearsal';
import { typesWanted } from '$lib/contract/type-flow';
import { bytesPerPixel } from '$lib/imaging/pixel-type';
import type { Rectangle } from '$lib/imaging/plane';
import { compareNames } from '$lib/text/names';
import type { Reporter } from '../../tasks/protocol/declare';
import { chooseField, cutField, fieldsOf } from './field';
import { originalsOf, storedOriginal, type Original } from './originals';
import { tooLarge, type Scratch, type State } from './scratch';

/** The share of scratch space that a field's pixels may take, since each step keeps a copy. */
const FIELD_SHARE = 0.25;

export interface Start {
  /** The first step that has yet to run. */
  next: number;
  /** The converter whose images they are, if they are not the dataset's. */
  converter?: number;
  originals: Original[];
}

/** The latest point of the workflow for which there are images: in the dataset, or in a converter's source. */
export async function findStart(
  errand: PreviewErrand,
  blame: (step: number) => void
): Promise<Start> {
  const { steps, images, first, place } = errand;
  const types = typesWanted(steps);
  const converter = steps.findLastIndex(({ task }) => isConverter(task.type));
  const canConvert = steps[converter]?.isBuiltIn;
  const latest = Math.min(steps.length - 1, canConvert ? first : Math.max(first, converter + 1));
  for (let next = latest; next > converter; next--) {
    // A later step may ask for other images than those that the steps before it make.
    const wanted = types.filter(
      (_, i) => i === next || (i > next && Object.keys(steps[i].type_filters).length > 0)
    );
    const originals = [...new Set(wanted.flatMap((each) => filterImages(images, each)))].map(
      (image) => storedOriginal(errand, image)
    );
    const hasPlace = originals.some(
      ({ name }) => name === place.name || !place.name || !canConvert
    );
    if (filterImages(images, types[next]).length > 0 && hasPlace) return { next, originals };
  }
  if (converter < 0)
    throw new Error(
      'There are no images to try this on. Start the workflow with "Convert images".'
    );
  blame(converter);
  if (!canConvert)
    throw new Error(
      'A converter from a package takes all its files at once, so it cannot be previewed. Run it, and then preview the later steps.'
    );
  return { next: converter + 1, converter, originals: await originalsOf(steps[converter], errand) };
}

/** The chosen field of every image of the chosen well, as a dataset of its own. */
export async function cutPlace(
  { place, scratch: { bytes: limit } }: PreviewErrand,
  all: Original[],
  scratch: Scratch,
  log: Reporter,
  announce: (setting: Setting) => void
): Promise<{ state: State; isPart: boolean; setting: Setting }> {
  const names = [...new Set(all.map((each) => each.name))].sort(compareNames);
  const name = names.find((each) => each === place.name) ?? names[0];
  const originals = all.filter((each) => each.name === name);
  const looks = [];
  for (const original of originals) {
    looks.push(
      await original.use(async (opened) => ({
        fields: fieldsOf(opened),
        stamp: opened.stamp,
        size: opened.volume.size,
        type: opened.volume.pixelType
      }))
    );
  }
  const [{ fields, size }] = looks;
  const field = chooseField(fields, place);
  const t = Math.min(place.t ?? 0, size.t - 1);
  const setting = {
    names,
    name,
    isWell: 'well' in originals[0].attributes,
    fields: [...fields.keys()],
    field,
    timePoints: size.t,
    t
  };
  announce(setting);

  // A round that lacks the field is left out. An image of one field has no other name for the whole.
  const cuts = looks.flatMap((look, i) => {
    const area: Rectangle | undefined =
      look.fields.get(field) ?? (field === WHOLE ? [...look.fields.values()][0] : undefined);
    return area ? { ...look, area, original: originals[i] } : [];
  });
  const bytes = cuts.reduce(
    (sum, { area, size, type }) =>
      sum + area.width * area.height * size.z * size.c * bytesPerPixel(type),
    0
  );
  if (bytes > FIELD_SHARE * limit) throw new Error(tooLarge(limit));
  const images = cuts.map(({ original: { zarr_url, origin, attributes, types } }) => ({
    zarr_url,
    origin,
    attributes,
    types
  }));
  const recipe = [images, cuts.map(({ stamp, area }) => [stamp, area]), t];
  const state =
    scratch.find(recipe) ??
    (await scratch.make(recipe, async (folder) => {
      for (const { original, area, size } of cuts)
        await original.use((opened) =>
          cutField(opened, area, Math.min(t, size.t - 1), folder, original.zarr_url, log)
        );
      return { images, lines: [], warnings: [], written: [] };
    }));
  return { state, setting, isPart: fields.has(WHOLE) && field !== WHOLE };
}
