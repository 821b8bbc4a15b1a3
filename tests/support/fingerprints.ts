import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const TIME = /\d{4}-\d\d-\d\dT[\d:.]+Z/g;

/** Every file below a folder, with a digest of all but the times that metadata records. */
export function fingerprintsIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name)).isFile()
  );
  return Object.fromEntries(
    names.map((name) => {
      const bytes = readFileSync(join(folder, name));
      return [
        name,
        /(\.z\w+|\.json)$/.test(name)
          ? bytes.toString().replace(TIME, 'TIME')
          : createHash('sha256').update(bytes).digest('hex')
      ];
    })
  );
}
