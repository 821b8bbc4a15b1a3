import { decodeJson, requireReadableSize } from '$lib/text/json';
import { download } from './download';

export async function readJsonFile(file: Blob, name: string): Promise<unknown> {
  requireReadableSize(file.size, name);
  return decodeJson(new Uint8Array(await file.arrayBuffer()), name);
}

/** Asks for one file. It never resolves if the user cancels. */
export function pickJsonFile(): Promise<File> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    accept: '.json,application/json'
  });
  return new Promise((resolve) => {
    input.addEventListener('change', () => input.files?.[0] && resolve(input.files[0]));
    input.click();
  });
}

export function downloadJson(name: string, value: unknown): void {
  const blob = new Blob([`${JSON.stringify(value, null, 2)}\n`], { type: 'application/json' });
  download(blob, `${name.replace(/[\\/:*?"<>|\s]+/g, '-')}.json`);
}
