import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '$lib/disk/listing';
import { findTask } from '../../src/tasks';

/** Runs every unit of a built-in task in this process. A unit that fails does not stop the others. */
export async function runTask(name, args) {
  const result = { updates: [], lines: [], warnings: [], errors: [] };
  const log = {
    progress: async () => {},
    info: (line) => result.lines.push(line),
    warn: (line) => result.warnings.push(line)
  };
  const units = [args];
  for (const unit of units) {
    const output = await findTask(name)
      .runUnit(JSON.parse(JSON.stringify(unit)), log)
      .catch((error) => void result.errors.push(error.message));
    units.push(...(output?.parallelization_list ?? []));
    result.updates.push(...(output?.image_list_updates ?? []));
  }
  return result;
}

/** Every file's contents, but for the names and digest of the source files, which differ between copies of them. */
export async function contentsOf(folder) {
  const textOf = (path) =>
    readFileSync(join(folder, path), 'latin1')
      .replace(/"recipe": "\w+"/, '')
      .replace(/^( *)"provenance": \{$.*?^\1\}/ms, '');
  return Object.fromEntries((await listFiles(folder)).map(({ path }) => [path, textOf(path)]));
}
