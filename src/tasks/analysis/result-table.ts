import { readTableInfo } from '$lib/ngff/tables/table';
import type { Image } from '$lib/ngff/image';
import { refuseToReplace } from '../shared/names';
import { locationOf } from './lookups';

/** Results may replace earlier ones, but never regions or a plate's layout. */
export async function requireRoomForTable(
  image: Image,
  name: string,
  overwrite: boolean
): Promise<void> {
  if (!(await image.tableNames()).includes(name)) return;
  const { type } = readTableInfo(await image.table(name));
  if (type !== 'feature_table' && type !== 'generic_table')
    throw new Error(
      `The table "${name}" holds something other than measurements. Choose another name.`
    );
  if (!overwrite) refuseToReplace('table', name, locationOf(image));
}
