import { goto } from '$app/navigation';
import type { Source } from '$lib/viewer/scene';

type Files = [path: string, file: File][];

/** What the user handed to the browser. It cannot go into an address, so the viewer's page finds it here. */
class LocalFiles {
  source: Source | undefined = $state.raw();
  isReading = $state(false);

  async pick(list: FileList | null): Promise<void> {
    await this.show(Array.from(list ?? [], (file) => [file.webkitRelativePath || file.name, file]));
  }

  async drop({ items, files }: DataTransfer): Promise<void> {
    // Entries must be taken before the first wait, when the drop's data is gone.
    const entries = Array.from(items, (item) => item.webkitGetAsEntry()).filter(
      (entry) => entry !== null
    );
    if (entries.length === 0) return this.pick(files);
    this.isReading = true;
    await this.show(await filesOf(entries[0]).finally(() => (this.isReading = false)));
  }

  private async show(files: Files): Promise<void> {
    if (files.length === 0)
      throw new Error('That folder is empty. Choose an OME-Zarr folder or zip.');
    this.source = { name: files[0][0].split('/')[0], files };
    await goto('/view');
  }
}

async function filesOf(entry: FileSystemEntry): Promise<Files> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject)
    );
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Files[] = [];
  // A folder is listed in portions, and an empty one ends it.
  for (;;) {
    const portion = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject)
    );
    if (portion.length === 0) return found.flat();
    found.push(...(await Promise.all(portion.map(filesOf))));
  }
}

export const localFiles = new LocalFiles();
