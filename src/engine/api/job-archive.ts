import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { Zip, ZipDeflate } from 'fflate';
import { conflict } from './refusal';

/** The zip format counts its files in 16 bits. */
const MAX_FILES = 65_535;

async function* zipped(folder: string, names: string[]): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for (const name of names) {
    if (!(await stat(join(folder, name))).isFile()) continue;
    const entry = new ZipDeflate(name.replaceAll('\\', '/'));
    zip.add(entry);
    for await (const bytes of createReadStream(join(folder, name))) {
      entry.push(bytes);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

/** A job's folder as a zip, which is made while it is sent. */
export async function jobArchive(folder: string | null, mediaType: string): Promise<Response> {
  const names = folder && (await readdir(folder, { recursive: true }).catch(() => undefined));
  if (!folder || !names)
    conflict("The job's folder has been deleted, so there is nothing to download.");
  if (names.length > MAX_FILES)
    conflict(`The job has too many files for one archive. They are in ${folder}.`);
  const headers = {
    'content-type': mediaType,
    'content-disposition': `attachment;filename=${basename(folder)}_archive.zip`
  };
  return new Response(
    Readable.toWeb(Readable.from(zipped(folder, names.sort()))) as ReadableStream,
    { headers }
  );
}
