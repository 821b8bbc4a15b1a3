import { reasonOf, StoreError } from '../../zarr/errors';
import { readJsonFile, type ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { Store } from '../../zarr/store';
import { Field } from './field';
import { Findings, type Severity } from './findings';

export interface Totals {
  groups: number;
  arrays: number;
  chunksDecoded: number;
  /** Chunks that were not tried. */
  chunksSkipped: number;
}

export const joinPath = (...parts: string[]): string =>
  parts
    .flatMap((part) => part.split('/'))
    .filter((segment) => segment !== '' && segment !== '.')
    .join('/');

/** The state of one walk through a store. Paths start at the store's root. */
export class Inspection {
  readonly findings = new Findings();
  readonly totals: Totals = { groups: 0, arrays: 0, chunksDecoded: 0, chunksSkipped: 0 };
  /** Whether anything was found besides the root's own metadata. */
  hasData = false;

  constructor(
    readonly root: Store,
    readonly format: ZarrFormat
  ) {}

  report(severity: Severity, path: string, message: string, withoutData = severity): void {
    this.findings.add(severity, { file: path || '.', place: '' }, message, withoutData);
  }

  reportAbsent(path: string, noun: string): void {
    const message = `This ${noun} is listed but is not there. Copy the whole store again, or rerun the step that wrote it.`;
    this.report('error', path, message, 'note');
  }

  /** Leaves the location out of the message, so that the same fault in many wells is one finding. */
  reportFailure(path: string, error: unknown, place = ''): void {
    const message =
      error instanceof StoreError
        ? `This${error.message.slice(error.location.length)}`
        : `This cannot be read: ${reasonOf(error).replaceAll(`${this.root.location}/${path}`, '…')}`;
    this.findings.add('error', { file: path || '.', place }, message);
  }

  /** A JSON file. One that cannot be read is reported here. */
  async read(folder: string, name: string): Promise<Field | 'absent' | 'unreadable'> {
    const file = joinPath(folder, name);
    let document: JsonObject | undefined;
    try {
      document = await readJsonFile(this.root.child(folder), `/${name}`);
    } catch (error) {
      this.reportFailure(file, error);
      return 'unreadable';
    }
    if (!document) return 'absent';
    if (folder) this.hasData = true;
    return new Field(document, { file, place: '' }, this.findings);
  }
}
