import { StoreError } from '../../zarr/errors';
import { readGroup, readJsonFile, type ZarrFormat } from '../../zarr/group';
import type { Store } from '../../zarr/store';
import { ChunkChecker } from './chunks';
import { readAttributes } from './group-files';
import { HierarchyWalk } from './hierarchy';
import { Inspection } from './inspection';
import { checkMetadata } from './metadata';
import type { Report } from './report';

export interface StoreCheckOptions {
  /** Decode every chunk, not a sample. */
  allChunks?: boolean;
  /** The root holds more than its metadata files. A store cannot be listed, so the caller says. */
  hasOtherContent?: boolean;
}

async function findFormat(store: Store): Promise<ZarrFormat> {
  const isArray =
    (await store.get('/.zarray')) ||
    (await readJsonFile(store, '/zarr.json'))?.node_type === 'array';
  if (isArray) {
    throw new StoreError(
      store.location,
      'is a single Zarr array, not OME-Zarr. If it is a level of an image, check the folder above it.'
    );
  }
  const group = await readGroup(store);
  if (group) return group.format;
  if (await store.get('/.zgroup')) return 2;
  throw new StoreError(
    store.location,
    'is not a Zarr store: it has no zarr.json, .zattrs or .zgroup. Choose the folder that ends in .zarr.'
  );
}

/** Checks a whole store. Throws a `StoreError` if its root cannot be read as OME-Zarr at all. */
export async function checkStore(store: Store, options: StoreCheckOptions = {}): Promise<Report> {
  const zarrFormat = await findFormat(store);
  const inspection = new Inspection(store, zarrFormat);
  const attributes = await readAttributes(inspection, '');
  const outline =
    typeof attributes === 'string' ? undefined : checkMetadata(attributes, zarrFormat);
  if (!outline?.kind) {
    const isMisplaced = typeof attributes !== 'string' && attributes.get('attributes').exists;
    const advice = isMisplaced
      ? 'They have an extra "attributes" level, which belongs only at the top of a zarr.json.'
      : 'If it has images in subfolders, check those.';
    throw new StoreError(
      store.location,
      `is Zarr but not OME-Zarr: its attributes describe no image, label, plate, well or scene. ${advice}`
    );
  }
  inspection.totals.groups++;
  const chunks = new ChunkChecker(inspection, options.allChunks ?? false);
  await new HierarchyWalk(inspection, chunks).visit({ path: '', outline });
  const hasData = inspection.hasData || (options.hasOtherContent ?? false);
  return {
    location: store.location,
    kind: outline.kind,
    version: outline.version,
    declaredVersion: outline.declared,
    zarrFormat,
    metadataOnly: !hasData,
    totals: inspection.totals,
    findings: inspection.findings.list(hasData)
  };
}
