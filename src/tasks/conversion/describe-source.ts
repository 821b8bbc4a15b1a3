import type { SourceSummary } from '$lib/contract/source-summary';
import { bytesPerPixel } from '$lib/imaging/pixel-type';
import { defaultColor } from '$lib/ngff/channels';
import { countOf } from '$lib/text/wording';
import { product } from '$lib/zarr/array-metadata';
import { reasonOf } from '$lib/zarr/errors';
import type { Source } from '../readers/find-source';
import type { SourceImage } from '../readers/reader';
import { groupBy } from '../shared/group-by';
import { channelsOf, defaultName } from './channel-plan';
import { everyChannel, Mosaic } from './mosaic';
import { samplePlane } from './sample-plane';
import { asDataAddress, greyThumbnail, overlay } from './thumbnail';

const MOST_THUMBNAILS = 12;
/** Images to try for a channel's thumbnail, since the first may have lost its file. */
const MOST_TRIES = 3;

/** A warning that is true of only some images names them. */
function merged(notes: [image: SourceImage, warning: string][], total: number): string[] {
  return [...groupBy(notes, ([, warning]) => warning)].map(([warning, own]) => {
    const names =
      own
        .slice(0, 3)
        .map(([{ name }]) => name)
        .join(', ') + (own.length > 3 ? ` and ${own.length - 3} more` : '');
    return own.length === total ? warning : `${names}: ${warning}`;
  });
}

async function inspect(
  source: Source,
  seconds: number
): Promise<Pick<SourceSummary, 'warnings' | 'faults'>> {
  const deadline = Date.now() + 1000 * seconds;
  const notes: [SourceImage, string][] = [];
  const faults = [source.faults ?? []];
  let checked = 0;
  for (const image of source.images) {
    if (Date.now() > deadline) break;
    checked++;
    await Mosaic.use(source, image, undefined, (mosaic) => {
      for (const warning of mosaic.warnings) notes.push([image, warning]);
      faults.push(mosaic.faults());
    }).catch((error: unknown) => notes.push([image, reasonOf(error)]));
  }
  const unchecked = source.images.length - checked;
  const rest =
    unchecked > 0
      ? [
          `The files of ${countOf(unchecked, 'more image')} will be checked when the conversion starts.`
        ]
      : [];
  return {
    warnings: [...(source.warnings ?? []), ...merged(notes, checked), ...rest],
    faults: [...new Set(faults.flat())]
  };
}

async function thumbnailOf(
  source: Source,
  wavelengthId: string
): Promise<ReturnType<typeof greyThumbnail> | undefined> {
  const indexIn = ({ channels }: SourceImage): number =>
    channels.findIndex((each) => each.wavelengthId === wavelengthId);
  for (const image of source.images.filter((each) => indexIn(each) >= 0).slice(0, MOST_TRIES)) {
    const plane = await samplePlane(source, image, indexIn(image));
    if (plane) return greyThumbnail(plane);
  }
}

/** `seconds` limits the search for missing and damaged files. */
export async function describeSource(
  source: Source,
  seconds: number = Infinity
): Promise<SourceSummary> {
  const { path, format, name, plate, images } = source;
  const channels = channelsOf(images.map((image) => ({ image, chosen: everyChannel(image) })));
  const shown = [];
  for (const [c, channel] of channels.entries()) {
    const grey = c < MOST_THUMBNAILS ? await thumbnailOf(source, channel.wavelengthId) : undefined;
    shown.push({
      ...channel,
      label: defaultName(channel, channels),
      color: channel.color ?? defaultColor(c, channels.length),
      grey
    });
  }
  const layers = shown.flatMap(({ grey, color }) => (grey ? { grey, color } : []));
  const all = images.flatMap(({ channels, fields }) =>
    channels.map((channel) => ({ ...channel, fields: fields.length }))
  );
  const largest = all.reduce((a, b) =>
    product(Object.values(b.size)) > product(Object.values(a.size)) ? b : a
  );
  const names = [...new Set(images.map((image) => image.name))];
  return {
    path,
    format,
    name,
    plate: plate
      ? { rows: plate.rows.length, columns: plate.columns.length, rounds: plate.rounds }
      : null,
    wells: plate ? names : [],
    images: plate ? [] : images.map((image) => image.name),
    fields: all.reduce((most, { fields }) => Math.max(most, fields), 1),
    channels: shown.map(({ wavelengthId, label, color, pixelType, grey }) => ({
      wavelength_id: wavelengthId,
      label,
      color,
      pixel_type: pixelType,
      thumbnail: grey ? asDataAddress(grey) : null
    })),
    size: largest.size,
    pixel_size: images.every(({ calibrated }) => calibrated) ? largest.pixelSize : null,
    bytes: all.reduce(
      (sum, { size, fields, pixelType }) =>
        sum + fields * product(Object.values(size)) * bytesPerPixel(pixelType),
      0
    ),
    thumbnail: layers.length > 0 ? asDataAddress(overlay(layers)) : null,
    ...(await inspect(source, seconds))
  };
}
