import { readdir, readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { openStore } from '$lib/disk/open-store';
import { checkDocument } from '$lib/ngff/check/document';
import {
  formatFinding,
  formatReport,
  formatVerdict,
  passes,
  type Report
} from '$lib/ngff/check/report';
import { checkStore } from '$lib/ngff/check/store';
import { isNamedAsArchive, isS3 } from '$lib/text/paths';
import { reasonOf } from '$lib/zarr/errors';
import { parseJson } from '$lib/zarr/json';
import { findingsInManifest, findManifest } from './check-manifest';

export interface CheckOptions {
  strict?: boolean;
  json?: boolean;
  chunks?: boolean;
}

const MAX_JSON_BYTES = 64 * 2 ** 20;

/** Hidden files are Zarr v2's metadata, or litter such as .DS_Store. */
const isContent = (name: string): boolean => name !== 'zarr.json' && !name.startsWith('.');

async function readDocument(file: string, isReadable: boolean): Promise<unknown> {
  const text = isReadable ? (await readFile(file, 'utf8')).trim() : '';
  if (/^\uFFFD*(\0[{[]|[{[]\0)/.test(text))
    throw new Error(`${file} is UTF-16 text, which Zarr readers do not take. Save it as UTF-8.`);
  if (!/^[{[]/.test(text)) {
    throw new Error(
      `${file} is not a store. Give a Zarr folder, a .zip or .ozx, or a JSON file of up to 64 MB.`
    );
  }
  try {
    return parseJson(text);
  } catch (cause) {
    throw new Error(`${file} is not valid JSON: ${reasonOf(cause)}`, { cause });
  }
}

export async function checkPath(path: string, allChunks = false): Promise<Report> {
  if (isS3(path)) return checkStore(await openStore(path), { allChunks, hasOtherContent: true });
  const entry = await stat(path).catch((cause: NodeJS.ErrnoException) => {
    const problem = cause.code === 'ENOENT' ? 'does not exist' : `cannot be read (${cause.code})`;
    throw new Error(`${path} ${problem}. Check the path.`, { cause });
  });
  if (entry.isDirectory() || isNamedAsArchive(path)) {
    const hasOtherContent = entry.isDirectory() && (await readdir(path)).some(isContent);
    return checkStore(await openStore(path), { allChunks, hasOtherContent });
  }
  return checkDocument(
    await readDocument(path, entry.isFile() && entry.size <= MAX_JSON_BYTES),
    path
  );
}

async function examine(
  location: string,
  { chunks, strict = false }: CheckOptions
): Promise<{ report: Pick<Report, 'findings'>; text: string }> {
  const manifest = isS3(location) ? undefined : await findManifest(location);
  if (!manifest) {
    const report = await checkPath(location, chunks);
    return { report, text: formatReport(report, strict) };
  }
  const report = {
    location: manifest,
    kind: 'manifest',
    findings: await findingsInManifest(manifest)
  };
  const lines = [
    `${manifest}: task manifest`,
    ...report.findings.map(formatFinding),
    formatVerdict(report, strict)
  ];
  return { report, text: lines.join('\n\n') };
}

export async function check(path: string, options: CheckOptions): Promise<void> {
  const location = isS3(path) ? path.replace(/\/+$/, '') : resolve(path);
  let valid = false;
  try {
    const { report, text } = await examine(location, options);
    valid = passes(report, options.strict);
    console.log(options.json ? JSON.stringify({ valid, ...report }, null, 2) : text);
  } catch (error) {
    // A JSON parser quotes the text around a fault, line breaks included.
    const message = reasonOf(error).replace(/\s*\n\s*/g, ' ');
    const findings = [
      { severity: 'error', message, count: 1, locations: [{ file: '.', place: '' }] }
    ];
    if (options.json) console.log(JSON.stringify({ valid, location, findings }, null, 2));
    else console.error(message);
  }
  process.exitCode = valid ? 0 : 1;
}
