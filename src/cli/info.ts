import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { decode } from 'fast-png';
import { factsOfSource, type SourceSummary } from '$lib/contract/source-summary';
import { confineAsTold } from '$lib/disk/bounds';
import { resolveLocation } from '$lib/disk/locations';
import { nearestIndex } from '$lib/imaging/downsample';
import { countOf, printable } from '$lib/text/wording';
import { reasonOf } from '$lib/zarr/errors';
import { describeSource } from '../tasks/conversion/describe-source';
import { openSource } from '../tasks/readers/open-source';

export interface InfoOptions {
  home: string;
  json?: boolean;
  pattern?: string;
  projections?: boolean;
  thumbnail?: string;
  quick?: boolean;
}

const QUICK_SECONDS = 3;
const MOST_FAULTS = 20;
const COLUMNS = 56;
const SHADES = ' .:-=+*#%@';

const bytesOf = (address: string): Buffer => Buffer.from(address.split(',')[1], 'base64');

/** A character is twice as high as wide, so in colour each shows two pixels. */
function draw(address: string): string[] {
  const { data, width, height } = decode(bytesOf(address));
  const scale = Math.min(1, COLUMNS / Math.max(width, height));
  const [columns, rows] = [width * scale, (height * scale) / 2].map((length) =>
    Math.max(1, Math.round(length))
  );
  const colourAt = (x: number, y: number): number[] => {
    const at = 3 * (nearestIndex(y, height, 2 * rows) * width + nearestIndex(x, width, columns));
    return [...data.subarray(at, at + 3)];
  };
  const hasColours = process.stdout.isTTY && process.stdout.hasColors(2 ** 24);
  const cell = (x: number, row: number): string => {
    const [upper, lower] = [colourAt(x, 2 * row), colourAt(x, 2 * row + 1)];
    if (hasColours) return `\x1b[38;2;${upper.join(';')};48;2;${lower.join(';')}m▀\x1b[0m`;
    return SHADES[Math.floor(((Math.max(...upper) + Math.max(...lower)) / 512) * SHADES.length)];
  };
  return Array.from({ length: rows }, (_, row) =>
    `  ${Array.from({ length: columns }, (_, x) => cell(x, row)).join('')}`.trimEnd()
  );
}

function format(summary: SourceSummary): string {
  const channels = summary.channels.map(
    ({ wavelength_id, label, pixel_type }, i): [string, string] => [
      i === 0 ? 'Channels' : '',
      [wavelength_id, label !== wavelength_id && `"${label}"`, pixel_type]
        .filter(Boolean)
        .join('  ')
    ]
  );
  const facts = [
    ['Format', summary.format],
    ['Name', summary.name],
    ...factsOfSource(summary),
    ...channels
  ];
  const blocks = [
    [summary.path, ...facts.map(([name, value]) => `  ${name.padEnd(12)}${value}`)].map(printable),
    summary.thumbnail ? draw(summary.thumbnail) : [],
    summary.warnings.map((warning) => printable(`Note: ${warning}`)),
    summary.faults.slice(0, MOST_FAULTS).map((fault) => printable(`Bad file: ${fault}`)),
    summary.faults.length > MOST_FAULTS
      ? [`With --json, all ${countOf(summary.faults.length, 'bad file')} are named.`]
      : []
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}

export async function info(path: string, options: InfoOptions): Promise<void> {
  confineAsTold();
  try {
    const source = await openSource(
      resolveLocation(path),
      options,
      join(resolve(options.home), 'cache')
    );
    const summary = await describeSource(source, options.quick ? QUICK_SECONDS : Infinity);
    if (options.thumbnail && !summary.thumbnail)
      throw new Error(`${summary.path} has no readable image to make a thumbnail of.`);
    if (options.thumbnail && summary.thumbnail)
      await writeFile(options.thumbnail, bytesOf(summary.thumbnail));
    console.log(options.json ? JSON.stringify(summary, null, 2) : format(summary));
  } catch (error) {
    if (options.json) console.log(JSON.stringify({ error: reasonOf(error) }, null, 2));
    else console.error(printable(reasonOf(error)));
    process.exitCode = 1;
  }
}
