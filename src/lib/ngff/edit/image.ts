import { readSubgroup } from '../../zarr/group';
import { ensureObject, isObject, type JsonObject } from '../../zarr/json';
import type { EditableStore } from '../../zarr/store';
import { storedChannels } from '../channels';
import { Image } from '../image';
import { omeOf, versioned } from '../ome';
import { Pyramid } from '../pyramid';
import { applyChannelEdits, editOf } from './channels';
import { firstMultiscale } from './description';
import { editAxes, followAxes, Geometry, type AxisChange } from './geometry';
import { editFile, editNode } from './nodes';
import type { MetadataEdit } from './request';

type EditOme = (edit: (ome: JsonObject) => void) => Promise<void>;

const editorOf =
  (store: EditableStore, { group }: Pyramid): EditOme =>
  (edit) =>
    editNode(store, group.format, (attributes) => edit(omeOf({ attributes })));

/** Arrays repeat the names of the axes, and NGFF 0.5 requires that they agree. */
async function renameDimensions(
  store: EditableStore,
  { group, multiscale }: Pyramid,
  changes: AxisChange[]
): Promise<void> {
  if (changes.every(({ edit }) => edit.name === undefined)) return;
  const names = multiscale.axes.map(
    ({ name }) => changes.find(({ old }) => old.name === name)?.edit.name ?? name
  );
  const [file, key] =
    group.format === 2
      ? (['/.zattrs', '_ARRAY_DIMENSIONS'] as const)
      : (['/zarr.json', 'dimension_names'] as const);
  for (const { path } of multiscale.levels) {
    await editFile(store.child(path), file, (array) => {
      if (key in array) array[key] = names;
    });
  }
}

async function editGeometry(
  store: EditableStore,
  image: Image,
  { axes }: MetadataEdit,
  note: (text: string) => void
): Promise<void> {
  let changes: AxisChange[] = [];
  await editorOf(store, image)((ome) => (changes = editAxes(Geometry.of(ome) as Geometry, axes)));
  await renameDimensions(store, image, changes);
  for (const name of await image.labelNames()) {
    const group = await readSubgroup(image.group, `labels/${name}`);
    if (!group) continue;
    if (!Geometry.of(omeOf(group))) {
      note(`The labels "${name}" state no pixel size that can be changed, and stay as they are.`);
      continue;
    }
    const [label, labelStore] = [new Pyramid(group), store.child(`labels/${name}`)];
    await editorOf(labelStore, label)((ome) => followAxes(Geometry.of(ome) as Geometry, changes));
    await renameDimensions(labelStore, label, changes);
  }
}

function editNames(ome: JsonObject, { name, creator }: MetadataEdit): void {
  if (name !== undefined) {
    firstMultiscale(ome).name = name;
    if (isObject(ome.omero) && 'name' in ome.omero) ome.omero.name = name;
  }
  if (!creator || !(creator.name || creator.version || ome._creator)) return;
  const stored = Object.assign(ensureObject(ome, '_creator'), creator);
  for (const key of ['name', 'version']) if (stored[key] === '') stored[key] = undefined;
}

/** Applies an edit to one image and its labels, and gives the image as it then is. */
export async function editImage(
  store: EditableStore,
  before: Image,
  edit: MetadataEdit,
  note: (text: string) => void
): Promise<Image> {
  if (edit.axes.length > 0) await editGeometry(store, before, edit, note);
  // Another axis may now be that of the channels.
  const image = edit.axes.length > 0 ? await Image.open(store) : before;
  const planes = Object.entries({ defaultZ: edit.defaultZ, defaultT: edit.defaultT }).filter(
    ([, index]) => index !== undefined
  );
  await editorOf(
    store,
    image
  )((ome) => {
    editNames(ome, edit);
    const isRecounted = image.channels.length !== before.channels.length && isObject(ome.omero);
    const isReached = image.channels.some((channel) => editOf(channel, edit.channels));
    if (!isReached && !isRecounted && planes.length === 0) return;
    ome.omero ??= versioned({}, image.group.format);
    applyChannelEdits(ome, image, edit.channels);
    const omero = ensureObject(ome, 'omero');
    if (isRecounted) omero.channels = storedChannels(ome).slice(0, image.channels.length);
    for (const [key, index] of planes) ensureObject(omero, 'rdefs')[key] = index;
  });
  return Image.open(store);
}
