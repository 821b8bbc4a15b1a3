import { countOf } from '$lib/text/wording';
import type { ZarrFormat } from '../../zarr/group';
import type { Finding, Severity } from './findings';
import type { Totals } from './inspection';
import type { Kind } from './metadata';
import type { Version } from './version';

export interface Report {
  location: string;
  kind: Kind | 'list of channels';
  /** The version whose rules were applied. */
  version: Version;
  declaredVersion?: string;
  zarrFormat?: ZarrFormat;
  metadataOnly: boolean;
  totals?: Totals;
  findings: Finding[];
}

const SHOWN_FINDINGS = 100;
const SHOWN_LOCATIONS = 3;

type Judged = Pick<Report, 'findings'>;

export function passes({ findings }: Judged, strict = false): boolean {
  return !findings.some(
    ({ severity }) => severity === 'error' || (strict && severity === 'warning')
  );
}

export function formatFinding({ severity, message, count, locations }: Finding): string {
  const places = locations
    .slice(0, SHOWN_LOCATIONS)
    .map(({ file, place }) => (place ? `${file}: ${place}` : file));
  if (count > places.length) places.push(`and ${countOf(count - places.length, 'more place')}`);
  return [`${severity}: ${message}`, ...places].join('\n    ');
}

function formatHeading({ location, kind, version, declaredVersion, zarrFormat }: Report): string {
  const origin =
    declaredVersion === undefined
      ? ' (no valid version is stated)'
      : declaredVersion === version
        ? ''
        : ` (stated as ${JSON.stringify(declaredVersion)})`;
  return `${location}: ${kind}, checked as OME-Zarr ${version}${origin}${zarrFormat ? `, Zarr v${zarrFormat}` : ''}`;
}

function formatScope({ metadataOnly, totals }: Report): string {
  if (metadataOnly || !totals) return 'This holds metadata only, so no pixels were checked.';
  const { groups, arrays, chunksDecoded, chunksSkipped } = totals;
  const read = `Read ${countOf(groups, 'group')}, ${countOf(arrays, 'array')} and ${countOf(chunksDecoded, 'chunk')}.`;
  return chunksSkipped > 0
    ? `${read} Other chunks were not tried; --chunks decodes all that it can.`
    : read;
}

export function formatVerdict(report: Judged, strict: boolean): string {
  const tally = (severity: Severity): string =>
    countOf(report.findings.filter((finding) => finding.severity === severity).length, severity);
  const verdict = passes(report, strict)
    ? 'Valid'
    : passes(report)
      ? 'Fails --strict'
      : 'Not valid';
  return `${verdict}: ${tally('error')}, ${tally('warning')}.`;
}

export function formatReport(report: Report, strict = false): string {
  const findings = report.findings.slice(0, SHOWN_FINDINGS).map(formatFinding);
  const hidden = report.findings.length - findings.length;
  if (hidden > 0) findings.push(`Use --json to see ${countOf(hidden, 'more finding')}.`);
  return [
    formatHeading(report),
    ...findings,
    `${formatScope(report)}\n${formatVerdict(report, strict)}`
  ].join('\n\n');
}
