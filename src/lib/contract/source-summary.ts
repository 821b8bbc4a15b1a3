import { countOf, describeBytes } from '$lib/text/wording';

export interface SourceQuery {
  path: string;
  pattern?: string;
  projections?: boolean;
}

/** What `platework info --json` prints, and `/sources` answers. */
export interface SourceSummary {
  /** Where the source was found, which may be above or below the path that was given. */
  path: string;
  format: string;
  name: string;
  /** `rounds` names each time that it was imaged. */
  plate: { rows: number; columns: number; rounds: string[] } | null;
  /** Empty outside a plate. */
  wells: string[];
  /** The names of the images of a source that is no plate. */
  images: string[];
  /** The most that a well has. */
  fields: number;
  channels: ChannelSummary[];
  /** Of the largest field. */
  size: Record<'t' | 'z' | 'y' | 'x', number>;
  /** In µm, and seconds for `t`. Null if the files do not state it. */
  pixel_size: (Record<'z' | 'y' | 'x', number> & { t?: number }) | null;
  /** Of all pixels, before compression. */
  bytes: number;
  /** The channels of one field in their colours, as a PNG in a `data:` address. */
  thumbnail: string | null;
  warnings: string[];
  /** One sentence for each missing or damaged file. */
  faults: string[];
}

export interface ChannelSummary {
  wavelength_id: string;
  /** The name that it gets unless another is given. */
  label: string;
  color: string;
  pixel_type: string;
  /** In grey. */
  thumbnail: string | null;
}

/** The main facts in words, as the command and the form both give them. */
export function factsOfSource({
  plate,
  wells,
  images,
  fields,
  size,
  pixel_size,
  bytes
}: SourceSummary): [name: string, value: string][] {
  const few = (names: string[]): string =>
    names.slice(0, 8).join(', ') + (names.length > 8 ? `, … ${names.at(-1)}` : '');
  const short = (value: number): number => Number(value.toPrecision(4));
  const extent = [
    `${size.x} × ${size.y} pixels`,
    size.z > 1 && countOf(size.z, 'plane'),
    size.t > 1 && countOf(size.t, 'time point')
  ];
  const steps = pixel_size && [
    pixel_size.x === pixel_size.y
      ? `${short(pixel_size.x)} µm`
      : `${short(pixel_size.x)} × ${short(pixel_size.y)} µm`,
    size.z > 1 && `planes ${short(pixel_size.z)} µm apart`
  ];
  const facts: [string, string | false][] = [
    ['Wells', !!plate && `${wells.length} of ${plate.rows * plate.columns}: ${few(wells)}`],
    [
      'Rounds',
      !!plate && plate.rounds.length > 1 && `${plate.rounds.length}: ${few(plate.rounds)}`
    ],
    ['Images', images.length > 1 && `${images.length}: ${few(images)}`],
    ['Fields', fields > 1 && `${fields}${plate ? ' in a well' : ''}`],
    [images.length > 1 ? 'Largest' : 'Size', extent.filter(Boolean).join(', ')],
    ['Pixel size', steps ? steps.filter(Boolean).join(', ') : 'not stated'],
    ['Data', `${describeBytes(bytes)} before compression`]
  ];
  return facts.filter((fact): fact is [string, string] => !!fact[1]);
}
