import { forbidRepeats, type Field } from '../field';
import { quoted } from '../quoted';
import type { Version } from '../version';

export interface WellImage {
  path: string;
  acquisition: Field;
}

function checkImageName(field: Field, name: string, version: Version): void {
  if (version < '0.6') {
    if (/^[A-Za-z0-9]+$/.test(name)) return;
    field.error(
      `Before version 0.6, the image name ${quoted(name)} may hold only letters and digits. Rename the folder and this entry.`
    );
  } else if (!/^[\w.-]+$/.test(name) || /^(\.+$|__)/.test(name)) {
    field.error(
      `The image name ${quoted(name)} may hold only letters, digits, "_", "-" and ".". It must not be all dots, or start with "__".`
    );
  }
}

export function checkWell(well: Field, version: Version): WellImage[] {
  const images = well.require('images', 'list the images of the well').objects(1);
  forbidRepeats(
    images.map((image) => image.get('path')),
    'image'
  );
  return images.flatMap((image) => {
    const acquisition = image.get('acquisition');
    acquisition.integer();
    const field = image.require('path', 'name the folder of the image');
    const path = field.string();
    if (path === undefined) return [];
    checkImageName(field, path, version);
    return [{ path, acquisition }];
  });
}

/** Compares an image's acquisition with those that its plate lists. */
export function checkAcquisition({ acquisition }: WellImage, ids: Set<number>): void {
  const id = acquisition.value;
  if (id === undefined && ids.size > 1) {
    acquisition.error(
      'This is missing. The plate has several acquisitions, so each image must name its own.'
    );
  } else if (typeof id === 'number' && !ids.has(id)) {
    acquisition.report(
      ids.size > 0 ? 'error' : 'warning',
      `The plate does not list acquisition ${id}. Add it to the plate's "acquisitions".`
    );
  }
}
