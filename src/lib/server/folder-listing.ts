import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { FolderListing } from '$lib/contract/folders';
import { isInside } from '$lib/disk/real-path';
import { isStoreFolder } from '$lib/disk/store-folder';
import { compareNames } from '$lib/text/names';
import { isNamedAsArchive } from '$lib/text/paths';
import { isArchive, type FileAccess } from './file-access';

const MAX_FILES = 500;

export async function listStartingFolders(access: FileAccess): Promise<FolderListing> {
  const all = [...new Set(await access.readableFolders())].filter((folder) => existsSync(folder));
  // A folder inside another is reached from there, except the first, which holds the results.
  const roots = all.filter(
    (folder, i) =>
      i === 0 ||
      !isInside(
        folder,
        all.filter((other) => other !== folder)
      )
  );
  const folders = roots.map((path) => ({ name: path, path, isStore: isStoreFolder(path) }));
  return { path: null, parent: null, isStore: false, imageFiles: 0, folders };
}

/** An archive is listed as a store. Any other file stands for its folder. */
export async function listFolder(
  access: FileAccess,
  path: string,
  withFiles = false
): Promise<FolderListing> {
  await access.requireReadable(path);
  if ((await stat(path)).isFile()) {
    return isArchive(path)
      ? { path, parent: dirname(path), isStore: true, imageFiles: 0, folders: [] }
      : { ...(await listFolder(access, dirname(path), withFiles)), file: path };
  }
  const entries = (await readdir(path, { withFileTypes: true })).filter(
    ({ name }) => !name.startsWith('.')
  );
  const folders: FolderListing['folders'] = [];
  const files: FolderListing['files'] = [];
  for (const entry of entries.sort((a, b) => compareNames(a.name, b.name))) {
    const child = join(path, entry.name);
    const target = entry.isSymbolicLink() ? await stat(child).catch(() => entry) : entry;
    const isFolder = target.isDirectory();
    if (isFolder || isNamedAsArchive(entry.name)) {
      folders.push({ name: entry.name, path: child, isStore: !isFolder || isStoreFolder(child) });
    } else if (files.length < MAX_FILES) {
      files.push({ name: entry.name, path: child });
    }
  }
  const mayGoUp = dirname(path) !== path && isInside(dirname(path), await access.readableFolders());
  return {
    path,
    parent: mayGoUp ? dirname(path) : null,
    isStore: isStoreFolder(path),
    imageFiles: entries.filter(({ name }) => /\.(tiff?|png|ims)$/i.test(name)).length,
    folders,
    files: withFiles ? files : undefined
  };
}
