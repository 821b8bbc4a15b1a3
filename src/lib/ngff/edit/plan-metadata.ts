import { countOf } from '$lib/text/wording';
import type { EditableStore } from '../../zarr/store';
import { channelKey } from '../channels';
import { Image } from '../image';
import { axisFaults } from './axis-rules';
import { clashesIn, type WellMember } from './channels';
import { describeImage, statementsOf, type Description } from './description';
import { editImage } from './image';
import { Conflict, refuse, type Fault } from './refusal';
import type { Difference, MetadataEdit, Plan, Rename } from './request';
import { imagesInScope, imagesOfWell, nameOf, parentOf, pathIn, type Site } from './scope';
import { staleTables } from './stale-tables';

const describe = ({ group, channels }: Image): Description => describeImage(group, channels.length);

async function nameClashes(
  site: Site,
  images: Map<string, Image>,
  edit: MetadataEdit
): Promise<Fault[]> {
  if (edit.channels.every(({ label, wavelengthId }) => !label && !wavelengthId)) return [];
  const [faults, done] = [[] as Fault[], new Set<string>()];
  for (const path of images.keys()) {
    if (done.has(path)) continue;
    const listed = await imagesOfWell(site.top, parentOf(path));
    const mates = listed.some((each) => each.path === path)
      ? listed
      : [{ path, acquisition: undefined, channels: [] }];
    const members = mates.map(({ path, acquisition, channels }): WellMember => {
      const edited = images.get(path);
      done.add(path);
      return {
        name: nameOf(path),
        acquisition,
        channels: edited?.channels ?? channels,
        isEdited: !!edited
      };
    });
    const well = parentOf(path).replace('/', '');
    faults.push(...clashesIn(well ? `well ${well}` : 'this well', members, edit.channels));
  }
  return faults;
}

function unknownParts(images: Image[], { channels, axes }: MetadataEdit): Fault[] {
  const known = {
    channels: new Set(images.flatMap((image) => image.channels.map(channelKey))),
    axes: new Set(images.flatMap(({ multiscale }) => multiscale.axes.map(({ name }) => name)))
  };
  return (
    [
      ['channels', channels, 'channel'],
      ['axes', axes, 'axis']
    ] as const
  ).flatMap(([part, edits, noun]) =>
    edits.flatMap(({ key }, position) =>
      known[part].has(key)
        ? []
        : {
            at: [part, position, 'key'],
            message: `The image no longer has this ${noun}. Reload it.`
          }
    )
  );
}

function geometryFaults(image: Image, { axes }: MetadataEdit): Fault[] {
  if (axes.length === 0) return [];
  const stored = describe(image).axes;
  const message = `${image.group.store.location} does not state its axes and sizes as NGFF 0.4 and 0.5 do, so they cannot be changed.`;
  return stored ? axisFaults(stored, axes) : [{ at: ['axes'], message }];
}

function planeFaults(path: string, { finest: { size } }: Image, edit: MetadataEdit): Fault[] {
  const limits = [
    ['defaultZ', size.z, 'plane'],
    ['defaultT', size.t, 'time point']
  ] as const;
  return limits.flatMap(([field, count, noun]) =>
    (edit[field] ?? 0) < count
      ? []
      : {
          at: [field],
          message: `${path ? `Image ${path}` : 'The image'} has only ${countOf(count, noun)}.`
        }
  );
}

function tally(
  changes: [before: Description, after: Description][]
): Pick<Plan, 'differences' | 'renames'> {
  const [differences, renames] = [new Map<string, Difference>(), new Map<string, Rename>()];
  for (const [before, after] of changes) {
    const old = statementsOf(before, before);
    for (const [subject, to] of statementsOf(after, before)) {
      const from = old.get(subject) ?? to;
      const key = JSON.stringify([subject, from, to]);
      if (from !== to)
        differences.set(key, {
          subject,
          from,
          to,
          images: (differences.get(key)?.images ?? 0) + 1
        });
    }
    for (const of of ['label', 'wavelengthId'] as const) {
      before.channels.forEach(({ [of]: from }, i) => {
        if (from && after.channels[i]?.[of] !== from) renames.set(`${of} ${from}`, { of, from });
      });
    }
  }
  return { differences: [...differences.values()], renames: [...renames.values()] };
}

function summaryOf(differences: Difference[]): string {
  const [first = 'Metadata', ...others] = new Set(differences.map(({ subject }) => subject));
  return others.length > 0 ? `${first}, and ${countOf(others.length, 'more change')}` : first;
}

/** Checks an edit against every image, then makes it in `site`, which should be a draft. */
export async function planMetadata(site: Site<EditableStore>, edit: MetadataEdit): Promise<Plan> {
  const [notes, stale] = [new Set<string>(), new Map<string, Plan['stale'][number]>()];
  const note = (text: string): void => void notes.add(text);
  const named = edit.images.map((path) => pathIn(site, path));
  const images = new Map<string, Image>();
  for (const path of new Set([
    ...named,
    ...(await imagesInScope(site, named[0], edit.scope, note))
  ]))
    images.set(path, await Image.open(site.top.child(path)));
  const all = [...images.values()];
  if (edit.seen !== undefined && edit.seen !== JSON.stringify(describe(all[0])))
    throw new Conflict(
      'The metadata has changed since you opened the image, so nothing was saved.'
    );
  refuse([
    ...unknownParts(all, edit),
    ...all.flatMap((image) => geometryFaults(image, edit)),
    ...(await nameClashes(site, images, edit))
  ]);

  const changes: [Description, Description][] = [];
  for (const [path, before] of images) {
    const store = site.top.child(path);
    const after = await editImage(store, before, edit, note);
    refuse(planeFaults(path, after, edit));
    changes.push([describe(before), describe(after)]);
    for (const table of await staleTables(store, [before, after], edit.rescalesRegions, note))
      stale.set(table.name, table);
  }
  const { differences, renames } = tally(changes);
  return {
    summary: summaryOf(differences),
    differences,
    renames,
    stale: [...stale.values()],
    notes: [...notes]
  };
}
