import { setTimeout as sleep } from 'node:timers/promises';
import { AwsV4Signer } from 'aws4fetch';
import { parseXml } from '$lib/text/xml';
import { reasonOf, StoreError } from '../zarr/errors';

const PAUSES_MS = [100, 500, 2000];

interface S3Request {
  method?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  /** Failing statuses that the caller deals with. */
  expected?: number[];
}

export interface S3Reply {
  status: number;
  headers: Headers;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Only these variables are read. No file, and no metadata service, is asked for credentials. */
function settings(): {
  endpoint: string;
  region: string;
  keys?: Record<'accessKeyId' | 'secretAccessKey', string>;
} {
  const value = (name: string): string | undefined =>
    process.env[`AWS_${name}`]?.trim() || undefined;
  const region = value('REGION') ?? value('DEFAULT_REGION') ?? 'us-east-1';
  const endpoint =
    value('ENDPOINT_URL_S3') ?? value('ENDPOINT_URL') ?? `https://s3.${region}.amazonaws.com`;
  if (!/^https?:\/\/\S+$/.test(endpoint) || !URL.canParse(endpoint))
    throw new Error(
      `The S3 endpoint "${endpoint}" is not an address. Set AWS_ENDPOINT_URL to one that starts with https://.`
    );
  const [accessKeyId, secretAccessKey] = [value('ACCESS_KEY_ID'), value('SECRET_ACCESS_KEY')];
  if (!accessKeyId !== !secretAccessKey)
    throw new Error(
      'Set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither to read S3 anonymously.'
    );
  const keys =
    accessKeyId && secretAccessKey
      ? { accessKeyId, secretAccessKey, sessionToken: value('SESSION_TOKEN') }
      : undefined;
  return { endpoint: endpoint.replace(/\/+$/, ''), region, keys };
}

export const isAnonymous = (): boolean => !settings().keys;

export function splitS3(location: string): { bucket: string; key: string } {
  const [, bucket, key = ''] = /^s3:\/\/(\w[\w.-]*)(?:\/(.*))?$/s.exec(location) ?? [];
  if (bucket && !key.split('/').some((part) => part === '.' || part === '..'))
    return { bucket, key };
  throw new StoreError(location, 'is not an S3 address. Write it as s3://bucket/folder.');
}

/** A signature covers the address in this stricter spelling. */
const encode = (text: string): string =>
  encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`
  );

export const xmlOf = (reply: S3Reply, lists: string[] = []): unknown =>
  parseXml(reply.bytes, 'The answer of the S3 server', lists, 'Check AWS_ENDPOINT_URL.');

export const errorCodeOf = ({ bytes }: S3Reply): string | undefined =>
  /<Code>(\w+)</.exec(new TextDecoder().decode(bytes.subarray(0, 1000)))?.[1];

function explain(reply: S3Reply): string {
  const code = errorCodeOf(reply) ?? reply.status;
  const region = reply.headers.get('x-amz-bucket-region');
  if (code === 'NoSuchBucket')
    return 'is in a bucket that does not exist. Check its name, and AWS_ENDPOINT_URL.';
  if (region && region !== settings().region)
    return `is in the region ${region}. Set AWS_REGION to that.`;
  if (reply.status !== 403) return `could not be used: the S3 server answered ${code}.`;
  return isAnonymous()
    ? `is not open to everyone (${code}). Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`
    : `was refused (${code}). Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and what they may do.`;
}

/** One request about the object at `location`. Passing faults are tried again. */
export async function askS3(
  location: string,
  { method = 'GET', query = {}, headers, body, expected = [] }: S3Request = {},
  subject: string = location
): Promise<S3Reply> {
  const { endpoint, region, keys } = settings();
  const { bucket, key } = splitS3(location);
  const path = [bucket, ...(key ? key.split('/') : [])].map(encode).join('/');
  const search = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
  const url = `${endpoint}/${path}${search.length > 0 ? `?${search.join('&')}` : ''}`;

  async function send(): Promise<S3Reply> {
    const signed =
      keys &&
      (await new AwsV4Signer({ ...keys, url, method, headers, region, service: 's3' }).sign());
    // A redirect could lead to any host.
    const init = {
      method,
      headers: signed?.headers ?? headers,
      body: body as BodyInit,
      redirect: 'manual' as const
    };
    const response = await fetch(url, init);
    return {
      status: response.status,
      headers: response.headers,
      bytes: new Uint8Array(await response.arrayBuffer())
    };
  }

  for (let attempt = 0; ; await sleep(PAUSES_MS[attempt++])) {
    const isLast = attempt === PAUSES_MS.length;
    const reply = await send().catch((error: Error) => {
      if (!isLast) return undefined;
      const problem = `could not be reached at ${endpoint} (${reasonOf(error.cause ?? error)}). Check AWS_ENDPOINT_URL and your network.`;
      throw new StoreError(subject, problem, { cause: error });
    });
    if (!reply || (!isLast && (reply.status >= 500 || reply.status === 429))) continue;
    if (
      reply.status < 300 ||
      (expected.includes(reply.status) && errorCodeOf(reply) !== 'NoSuchBucket')
    )
      return reply;
    throw new StoreError(subject, explain(reply));
  }
}
