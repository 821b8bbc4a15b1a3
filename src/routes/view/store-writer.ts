import { callEdits } from '$lib/client/browser';
import type { StoreWriter } from '$lib/viewer/edit/edits.svelte';
import type { Source } from '$lib/viewer/scene';
import { storeEdits } from './store-edits.svelte';

/** The way to change a source, or why there is none. */
export function writerFor(source: Source): StoreWriter | string {
  if ('files' in source) return 'Read-only: dropped files';
  if (!source.isOurs) return 'Read-only: another server';
  if (/\.(zip|ozx)($|\/)/i.test(source.name)) return 'Read-only: an archive';
  const path = source.name;
  const change = async (query: Record<string, string>, body?: object): Promise<void> => {
    await callEdits(path, query, body);
    storeEdits.count++;
  };
  return {
    status: () => callEdits(path),
    preview: (edit) => callEdits(path, { action: 'preview' }, edit),
    save: (edit, fingerprint = '') => change({ action: 'save', fingerprint }, edit),
    undo: (id) => change({ action: 'undo', id }),
    recover: (action) => change({ action }),
    // It brings the code of forms, which a viewer seldom needs.
    mentionsOf: async (names) =>
      names.length > 0 ? (await import('./channel-mentions')).mentionsOf(path, names) : []
  };
}
