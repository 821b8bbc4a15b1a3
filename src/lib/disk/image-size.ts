import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

const readJson = async (...parts: string[]): Promise<ReturnType<typeof JSON.parse>> =>
  JSON.parse(await readFile(join(...parts), 'utf8'));

async function finestArrayOf(folder: string): Promise<{ shape: number[]; bytesEach: number }> {
  const attributes = await readJson(folder, '.zattrs').catch(() => undefined);
  if (attributes) {
    const { shape, dtype } = await readJson(
      folder,
      attributes.multiscales[0].datasets[0].path,
      '.zarray'
    );
    return { shape, bytesEach: Number(dtype.slice(2)) };
  }
  const { multiscales } = (await readJson(folder, 'zarr.json')).attributes.ome;
  const { shape, data_type } = await readJson(folder, multiscales[0].datasets[0].path, 'zarr.json');
  return { shape, bytesEach: Number(data_type.replace(/\D/g, '')) / 8 };
}

/** Of an image's pixels, uncompressed. It is asked of thousands at once, so it validates nothing. */
export function megabytesOfImage(folder: string): Promise<number | undefined> {
  return finestArrayOf(folder)
    .then(
      ({ shape, bytesEach }) =>
        shape.reduce((product, length) => product * length, bytesEach) / 1e6 || undefined
    )
    .catch(() => undefined);
}
