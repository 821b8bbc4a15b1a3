import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { conflict } from './refusal';

/** A job's folder as a zip, which is made while it is sent. */
export async function jobArchive(folder: string | null, mediaType: string): Promise<Response> {
  const entries =
    folder &&
    (await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => undefined));
  if (!folder || !entries)
    conflict("The job's folder has been deleted, so there is nothing to download.");
  const files = entries.flatMap((entry) =>
    entry.isFile() ? join(entry.parentPath, entry.name) : []
  );

  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on('error', fail);
  const left = new AbortController();
  output.on('close', () => left.abort());
  // As streams, since the log of a running job outgrows any size that is stated beforehand.
  for (const file of files.sort())
    zip.addReadStreamLazy(relative(folder, file), {}, (give) =>
      give(null, createReadStream(file, { signal: left.signal }).on('error', fail))
    );
  zip.end();

  const headers = {
    'content-type': mediaType,
    'content-disposition': `attachment;filename=${basename(folder)}_archive.zip`
  };
  return new Response(Readable.toWeb(output) as ReadableStream, { headers });
}
