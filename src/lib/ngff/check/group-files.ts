import type { Field } from './field';
import type { Inspection } from './inspection';

/** Checks the Zarr v3 wrapping of a group, and gives its attributes. */
export function unwrapGroup(node: Field): Field {
  node.require('zarr_format', 'be 3').oneOf([3]);
  node.require('node_type', 'be "group"').oneOf(['group']);
  const attributes = node.get('attributes');
  attributes.object();
  return attributes;
}

/** Checks the files that make a folder a Zarr group, and gives its attributes. */
export async function readAttributes(
  inspection: Inspection,
  path: string
): Promise<Field | 'absent' | 'unreadable'> {
  if (inspection.format === 3) {
    const node = await inspection.read(path, 'zarr.json');
    return typeof node === 'string' ? node : unwrapGroup(node);
  }
  const attributes = await inspection.read(path, '.zattrs');
  const marker = await inspection.read(path, '.zgroup');
  if (typeof marker !== 'string') marker.require('zarr_format', 'be 2').oneOf([2]);
  if (marker === 'absent' && attributes !== 'absent') {
    inspection.report(
      'error',
      path,
      'This folder has no .zgroup file, so it is not a Zarr group. Add one that holds {"zarr_format": 2}.'
    );
  }
  // The marker stands in for the empty attributes of a group that has no .zattrs.
  return attributes === 'absent' ? marker : attributes;
}
