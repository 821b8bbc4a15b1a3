import { z } from 'zod';
import { StoreError } from '../zarr/errors';
import { childSegments, type WritableStore } from '../zarr/store';
import type { ListedFile } from './listing';
import { askS3, isAnonymous, splitS3, xmlOf } from './s3-client';

const listing = z.object({
  ListBucketResult: z.object({
    EncodingType: z.string().optional(),
    NextContinuationToken: z.string().optional(),
    Contents: z
      .array(z.object({ Key: z.string(), Size: z.coerce.number(), ETag: z.string().default('') }))
      .default([])
  })
});

async function download(location: string, range?: string): Promise<Uint8Array | undefined> {
  // A bucket that strangers may read but not list answers 403 for what is absent.
  const expected = isAnonymous() ? [403, 404] : [404];
  const { status, bytes } = await askS3(location, { headers: range ? { range } : {}, expected });
  if (range && status === 200)
    throw new StoreError(location, 'is on a server that cannot send parts of files.');
  return status < 300 ? bytes : undefined;
}

export function s3Store(location: string): WritableStore {
  return {
    location,
    get: (key) => download(location + key),
    getRange: (key, range) =>
      download(
        location + key,
        'suffixLength' in range
          ? `bytes=-${range.suffixLength}`
          : `bytes=${range.offset}-${range.offset + range.length - 1}`
      ),
    set: async (key, body) => void (await askS3(location + key, { method: 'PUT', body })),
    child: (path) => s3Store([location, ...childSegments(location, path)].join('/'))
  };
}

/** Undefined if there is no such object. */
export async function describeObject(
  location: string
): Promise<Omit<ListedFile, 'path'> | undefined> {
  const { status, headers } = await askS3(location, { method: 'HEAD', expected: [403, 404] });
  return status === 200
    ? { size: Number(headers.get('content-length')), stamp: headers.get('etag') ?? '' }
    : undefined;
}

export async function listS3(location: string): Promise<ListedFile[]> {
  const { bucket, key } = splitS3(location);
  const prefix = key && `${key}/`;
  const files: ListedFile[] = [];
  let token: string | undefined;
  do {
    const query = {
      'list-type': '2',
      'encoding-type': 'url',
      prefix,
      ...(token && { 'continuation-token': token })
    };
    const page = listing.safeParse(
      xmlOf(await askS3(`s3://${bucket}`, { query }, location), ['Contents'])
    );
    if (!page.success)
      throw new StoreError(
        location,
        'could not be listed. Check that AWS_ENDPOINT_URL names an S3 server.'
      );
    const { Contents, EncodingType, NextContinuationToken } = page.data.ListBucketResult;
    for (const { Key, Size, ETag } of Contents) {
      const name = EncodingType ? decodeURIComponent(Key.replaceAll('+', ' ')) : Key;
      if (!name.endsWith('/'))
        files.push({ path: name.slice(prefix.length), size: Size, stamp: ETag });
    }
    token = NextContinuationToken;
  } while (token);
  return files;
}
