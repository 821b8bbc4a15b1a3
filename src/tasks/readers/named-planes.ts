import { groupBy } from '../shared/group-by';
import { omeTiff } from './ome-tiff';
import { plainTiff } from './plain-image';
import { FileFault, type SourceImage } from './reader';
import type { NameParts } from './support/name-pattern';
import {
  arrangePlanes,
  placesAcross,
  type ChannelFacts,
  type PlaneFiles,
  type PlaneRecord
} from './support/plane-files';
import { ascending } from './support/series';
import type { Survey } from './support/survey';

export type NamedFile = { file: string; parts: NameParts };

/** An image, with only the planes that lie in one file. */
type Layout = SourceImage<PlaneFiles>;

const MOST_TRIES = 20;

/** Says what files hold. The description of an OME-TIFF set is read once for all its files. */
class Layouts {
  private readonly known = new Map<string, Layout | undefined>();

  constructor(private readonly survey: Survey) {}

  /** Of the first of the files that is whole. */
  async of(files: NamedFile[]): Promise<Layout | undefined> {
    for (const { file } of files.slice(0, MOST_TRIES)) {
      if (!this.known.has(file))
        await this.read(this.survey.note(file)).catch((error: unknown) => {
          if (!(error instanceof FileFault)) throw error;
          this.known.set(file, undefined);
        });
      if (this.known.get(file)) return this.known.get(file);
    }
  }

  private async read(file: string): Promise<void> {
    const { survey, known } = this;
    const set = (await omeTiff.recognises(file, survey))
      ? (await omeTiff.index(file, survey, {})).images
      : [];
    const shares = set.flatMap(({ address, ...image }) =>
      [...groupBy(address.planes, (plane) => address.files[plane[4]])].map(([path, planes]) => ({
        path,
        layout: { ...image, address: { ...address, planes } }
      }))
    );
    for (const [path, own] of groupBy(shares, (share) => share.path))
      if (own.length === 1) known.set(path, own[0].layout);
    if (!known.has(file)) known.set(file, (await plainTiff.index(file, survey, {})).images[0]);
  }
}

/** A file's own planes run along the axes that its name does not give. */
function planesOf(
  { file, parts }: NamedFile,
  { address, channels }: Layout
): (PlaneRecord & { c: number })[] {
  const [[, firstTime, firstChannel, firstDepth]] = address.planes;
  const hasChannels = address.planes.some(([, , c]) => c !== firstChannel);
  return address.planes
    .filter(([, t, , z]) => (!parts.time || t === firstTime) && (!parts.z || z === firstDepth))
    .map(([, t, c, z, , page, sample]) => ({
      field: Number(parts.field ?? 1),
      t: Number(parts.time ?? t),
      channel: [parts.channel, (!parts.channel || hasChannels) && channels[c].wavelengthId]
        .filter(Boolean)
        .join('_'),
      c,
      z: Number(parts.z ?? z),
      file,
      page,
      ...(address.hasSamples && { sample })
    }));
}

interface Gathered extends Pick<Layout, 'warnings' | 'calibrated'> {
  facts: Map<string, ChannelFacts>;
  planes: PlaneRecord[];
}

async function gather(files: NamedFile[], layouts: Layouts, fallback: Layout): Promise<Gathered> {
  const facts = new Map<string, ChannelFacts>();
  const planes: PlaneRecord[][] = [];
  const warnings = new Set<string>();
  for (const own of groupBy(files, ({ parts }) => parts.channel).values()) {
    const first = (await layouts.of(own)) ?? fallback;
    for (const file of own) {
      // Stacks may differ in depth. Single planes are too many to open each.
      const layout = (file.parts.z ? undefined : await layouts.of([file])) ?? first;
      const found = planesOf(file, layout);
      for (const { channel, c } of found.filter(({ channel }) => !facts.has(channel))) {
        const { size, wavelengthId, ...rest } = layout.channels[c];
        facts.set(channel, { ...rest, x: size.x, y: size.y });
      }
      planes.push(found);
      if (found.length < layout.address.planes.length)
        warnings.add(
          'The names give the z plane or time point, so the further pages of each file are left out. To keep them, give a pattern with * for that part.'
        );
    }
  }
  const { calibrated } = (await layouts.of(files)) ?? fallback;
  return { facts, planes: planes.flat(), warnings: [...warnings], calibrated };
}

function unevenWarnings(numbers: number[], noun: string): string[] {
  const known = ascending(numbers);
  const at = known.findIndex((each, i) => i > 1 && each - known[i - 1] !== known[1] - known[0]);
  return at < 0
    ? []
    : [
        `The ${noun} are not evenly numbered (${known.slice(at - 2, at + 1).join(', ')}). They are stored one after another.`
      ];
}

/** An image for each group of files. */
export async function imagesOfNamed(
  groups: NamedFile[][],
  survey: Survey
): Promise<Omit<Layout, 'name'>[]> {
  const layouts = new Layouts(survey);
  const fallback =
    (await layouts.of(groups.flat())) ??
    (await plainTiff.index(groups[0][0].file, survey, {})).images[0];
  const gathered = [];
  for (const files of groups) gathered.push(await gather(files, layouts, fallback));
  const places = placesAcross(gathered.map(({ planes }) => planes));
  return gathered.map(({ facts, planes, warnings, calibrated }) => {
    const { fieldIds, channels, address } = arrangePlanes(
      planes,
      (id) => facts.get(id) as ChannelFacts,
      places
    );
    const uneven = [
      ...unevenWarnings(places.t, 'time points'),
      ...unevenWarnings(places.z, 'z planes')
    ];
    return {
      fields: fieldIds.map((id) => ({ id })),
      channels,
      address,
      calibrated,
      warnings: [...warnings, ...uneven]
    };
  });
}
