import { AlertError } from '$lib/client/alert-error';
import { MAX_FILE_BYTES, requireReadableSize } from '$lib/text/json';
import { readJsonFile } from '$lib/ui/json-files';

/** GitHub's page for a file is not the file, but its address is the one that people copy. */
const rawAddress = (address: string): string =>
  address.replace(
    /^https:\/\/github\.com\/([^/]+\/[^/]+)\/blob\//,
    'https://raw.githubusercontent.com/$1/'
  );

export async function fetchManifest(address: string): Promise<unknown> {
  const response = await fetch(rawAddress(address.trim())).catch(() => {
    throw new AlertError(
      `${address} could not be read. Check the address. If its server does not let other sites read it (CORS), download the file and choose it here.`
    );
  });
  if (!response.ok || !response.body)
    throw new AlertError(`${address} answered with error ${response.status}. Check the address.`);
  // Read in parts, since a wrong address may be a very large file that does not state its size.
  const reader = response.body.getReader();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (
    let part = await reader.read();
    !part.done && size <= MAX_FILE_BYTES;
    part = await reader.read()
  ) {
    parts.push(part.value);
    size += part.value.length;
  }
  await reader.cancel();
  requireReadableSize(size, address);
  return readJsonFile(new Blob(parts), address);
}
