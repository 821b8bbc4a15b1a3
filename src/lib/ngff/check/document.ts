import { StoreError } from '../../zarr/errors';
import { Field } from './field';
import { Findings } from './findings';
import { unwrapGroup } from './group-files';
import { checkMetadata } from './metadata';
import type { Report } from './report';
import { checkOmero } from './rules/omero';

/** Checks one parsed file: a group's attributes, a whole `zarr.json`, or a bare `plate` or `omero`. */
export function checkDocument(document: unknown, location: string): Report {
  const findings = new Findings();
  const file = location.split(/[\\/]/).at(-1) ?? location;
  const fieldOf = (value: unknown): Field => new Field(value, { file, place: '' }, findings);
  const root = fieldOf(document);
  const has = (key: string): boolean => root.get(key).exists;
  const zarrFormat = has('attributes') && !has('ome') && !has('multiscales') ? 3 : undefined;

  let outline = checkMetadata(zarrFormat ? unwrapGroup(root) : root, zarrFormat);
  if (!outline.kind && ['rows', 'columns', 'wells'].every(has)) {
    root.report('note', 'This is a section on its own. In a store, it belongs under "plate".');
    outline = checkMetadata(fieldOf({ plate: document }));
  }
  let kind: Report['kind'] | undefined = outline.kind;
  if (!kind && has('channels')) {
    root.report('note', 'This is a section on its own. In a store, it belongs under "omero".');
    checkOmero(root, outline.version);
    kind = 'list of channels';
  }
  if (!kind) {
    throw new StoreError(
      location,
      'is not OME-Zarr metadata: it describes no image, label, plate, well or scene.'
    );
  }
  const { version, declared: declaredVersion } = outline;
  return {
    location,
    kind,
    version,
    declaredVersion,
    zarrFormat,
    metadataOnly: true,
    findings: findings.list(false)
  };
}
