import { access as checkAccess, constants } from 'node:fs/promises';
import { AlertError } from '$lib/client/alert-error';
import { fieldErrors, type FieldError } from '$lib/contract/endpoint';
import { editAttributes } from '$lib/disk/attributes';
import { diskStore } from '$lib/disk/disk-store';
import { applyChannelEdits, channelEdits, clashingEdits } from '$lib/ngff/channel-edits';
import { channelKey } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import { writableOme } from '$lib/ngff/ome';
import type { FileAccess } from './file-access';

function refuse(detail: FieldError[]): never {
  throw new AlertError({ detail }, 422);
}

function fault(position: number, field: string, msg: string): FieldError {
  return { type: 'value_error', loc: ['body', 'channels', position, field], msg };
}

/** Checks the edits against every image before it writes to any. */
export async function saveChannels(access: FileAccess, root: string, body: unknown): Promise<void> {
  const parsed = channelEdits.safeParse(body);
  if (!parsed.success) refuse(fieldErrors('body', parsed.error));
  const edits = parsed.data.channels;
  const stores = parsed.data.images.map((path) => diskStore(root).child(path));
  await access.requireWritable(stores.map(({ location }) => location));

  const images: Image[] = [];
  for (const store of stores) {
    images.push(await Image.open(store));
    await checkAccess(store.location, constants.W_OK);
  }
  const known = new Set(images.flatMap(({ channels }) => channels.map(channelKey)));
  const clashes = new Set(images.flatMap(({ channels }) => clashingEdits(channels, edits)));
  const faults = edits.flatMap(({ key, label }, position) => {
    if (!known.has(key))
      return fault(position, 'key', 'The image no longer has this channel. Reload it.');
    return clashes.has(position)
      ? fault(position, 'label', `Another channel is named "${label}". Choose another name.`)
      : [];
  });
  if (faults.length > 0) refuse(faults);

  for (const image of images) {
    const { store, format } = image.group;
    await editAttributes(store.location, format, (attributes) =>
      applyChannelEdits(writableOme(attributes, format), image, edits)
    );
  }
}
