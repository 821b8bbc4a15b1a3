import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const IMPORT = /(?:from |import[ (]|url\()'((?:@[\w.-]+\/)?\w[\w.-]*)[/'?]/g;
/** Their code gets into the build without an import of ours. */
const FRAMEWORK = ['svelte', '@sveltejs/kit', '@sveltejs/adapter-node'];

/** @param {string} folder */
function noticeOf(folder) {
  const {
    name,
    version,
    license = 'See below'
  } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  return [`${'='.repeat(80)}\n${name} ${version} (${license})`, ...texts].join('\n\n');
}

/**
 * The licences of every package that the sources import, and of all that those depend on. Vite's own
 * list would lack the workers, the font and the icons. @param {string[]} sources
 */
export function noticesFor(sources) {
  /** @type {Record<string, { dependencies?: object }>} */
  const locked = JSON.parse(readFileSync('package-lock.json', 'utf8')).packages;
  /** @type {Set<string>} */
  const found = new Set();
  /** As Node finds it, from the folder `from`. @param {string} name @param {string} from */
  function add(name, from) {
    const folder = `${from && `${from}/`}node_modules/${name}`;
    if (!locked[folder])
      return void (
        from && add(name, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))))
      );
    if (found.has(folder) || !existsSync(folder)) return;
    found.add(folder);
    // The adapter's dependencies only run the build.
    if (name !== '@sveltejs/adapter-node')
      for (const other of Object.keys(locked[folder].dependencies ?? {})) add(other, folder);
  }
  const imported = sources
    .filter((file) => /\.(ts|svelte|css)$/.test(file))
    .flatMap((file) => Array.from(readFileSync(file, 'utf8').matchAll(IMPORT), ([, name]) => name));
  for (const name of [...FRAMEWORK, ...imported]) add(name, '');
  return `${["Platework's build holds, or installs, parts of these packages.", ...[...found].sort().map(noticeOf)].join('\n\n')}\n`;
}
