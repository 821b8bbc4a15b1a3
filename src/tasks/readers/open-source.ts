import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { digestOfBounds } from '$lib/disk/bounds';
import { detailsOf, digestOf } from '$lib/disk/listing';
import { version } from '../../../package.json';
import { findSource, type Source } from './find-source';
import type { SourceOptions } from './reader';
import { stillHolds, Survey, type Evidence } from './support/survey';

/** Raise it when a reader would index the same files differently. */
const INDEX_VERSION = 1;
const MOST_KEPT = 50;

interface Remembered {
  key: string;
  evidence: Evidence;
  source: Source;
}

/** A warm process converts many wells of a few sources. */
const recent: Remembered[] = [];
const MOST_RECENT = 8;

function readKept(file: string): Remembered | undefined {
  try {
    // The second line is a checksum, since a cache must not be trusted with a damaged index.
    const [text, digest] = readFileSync(file, 'utf8').split('\n');
    return digestOf(text) === digest ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** A cache that cannot be written only costs time. */
function keep(folder: string, entry: Remembered): void {
  try {
    mkdirSync(folder, { recursive: true });
    const text = JSON.stringify(entry);
    writeFileAtomic.sync(join(folder, entry.key), `${text}\n${digestOf(text)}`, {
      fsync: false,
      mode: 0o600
    });
    const age = (file: string): number => Number(detailsOf(file)?.mtimeMs);
    const files = readdirSync(folder).map((name) => join(folder, name));
    for (const file of files.sort((a, b) => age(b) - age(a)).slice(MOST_KEPT))
      rmSync(file, { force: true });
  } catch {
    return;
  }
}

/** Finds and indexes what is at `path`. The index is remembered until a file or folder behind it changes. */
export async function openSource(
  path: string,
  { pattern, projections }: SourceOptions = {},
  cacheFolder: string | undefined = process.env.FRACTAL_CACHE_DIR
): Promise<Source> {
  const key = digestOf([version, INDEX_VERSION, path, pattern, !!projections, digestOfBounds()]);
  const folder = cacheFolder && join(cacheFolder, 'sources');
  const held = recent.findIndex((entry) => entry.key === key);
  let entry =
    held >= 0 ? recent.splice(held, 1)[0] : folder ? readKept(join(folder, key)) : undefined;
  if (!entry || !stillHolds(entry.evidence)) {
    const survey = new Survey();
    const source = await findSource(path, survey, { pattern, projections });
    if (!survey.isRepeatable) return source;
    entry = { key, evidence: survey.evidence, source };
    if (folder) keep(folder, entry);
  }
  if (recent.push(entry) > MOST_RECENT) recent.shift();
  return entry.source;
}
