import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { listen, prepared } from './programs';

const TASK = `
import importlib.metadata, json, sys
arguments = json.load(open(sys.argv[sys.argv.index("--args-json") + 1]))
print(json.dumps({d.metadata["Name"]: d.version for d in importlib.metadata.distributions() if "tiny" in d.metadata["Name"]}, sort_keys=True))
`;

/** A real wheel, as `[file name, bytes]`. With a manifest, its one task prints the tiny packages beside it. */
export function wheel(name, version, { manifest, requires = [], padding = new Uint8Array() } = {}) {
  const [module, headers] = [
    name.replaceAll('-', '_'),
    requires.map((each) => `Requires-Dist: ${each}\n`).join('')
  ];
  const info = `${module}-${version}.dist-info`;
  const files = {
    [`${module}/__init__.py`]: strToU8(''),
    [`${module}/task.py`]: strToU8(TASK),
    [`${module}/weights.bin`]: padding,
    ...(manifest && { [`${module}/__FRACTAL_MANIFEST__.json`]: strToU8(JSON.stringify(manifest)) }),
    [`${info}/METADATA`]: strToU8(
      `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\nProvides-Extra: more\n${headers}`
    ),
    [`${info}/WHEEL`]: strToU8(
      'Wheel-Version: 1.0\nGenerator: tests\nRoot-Is-Purelib: true\nTag: py3-none-any\n'
    )
  };
  const record = Object.entries(files).map(
    ([path, bytes]) =>
      `${path},sha256=${createHash('sha256').update(bytes).digest('base64url')},${bytes.length}\n`
  );
  files[`${info}/RECORD`] = strToU8(`${record.join('')}${info}/RECORD,,\n`);
  return [`${module}-${version}-py3-none-any.whl`, zipSync(files, { level: 0 })];
}

export const tinyManifest = (more) => ({
  manifest_version: '2',
  task_list: [
    { name: 'Say versions', type: 'converter_non_parallel', executable_non_parallel: 'task.py' }
  ],
  ...more
});

/** Serves the downloaded wheels, and those added to `wheels`, as PyPI would. `env` points installers at it. */
export async function startIndex() {
  const wheels = new Map();
  const downloaded = readdirSync(prepared('wheels'));
  const { origin, close } = await listen(({ url }, response) => {
    const [, kind, name] = decodeURIComponent(url).split('/');
    const files = [...downloaded, ...wheels.keys()];
    const versions = files.filter(
      (file) => file.split('-')[0].toLowerCase().replace(/[_.]+/g, '-') === name
    );
    if (kind === 'files' && files.includes(name)) {
      const bytes = wheels.get(name) ?? readFileSync(prepared('wheels', name));
      return response.writeHead(200, { 'content-length': bytes.length }).end(bytes);
    }
    if (versions.length === 0) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(
        `<!DOCTYPE html>${versions.map((file) => `<a href="/files/${file}">${file}</a>`).join('')}`
      );
  });
  const env = {
    PIP_INDEX_URL: `${origin}/simple`,
    PIP_EXTRA_INDEX_URL: '',
    PIP_FIND_LINKS: '',
    PIP_CONFIG_FILE: '/dev/null',
    PIP_NO_CACHE_DIR: '1',
    UV_DEFAULT_INDEX: `${origin}/simple`,
    UV_NO_CONFIG: '1',
    UV_NO_CACHE: '1',
    UV_PYTHON_DOWNLOADS: 'never'
  };
  return { wheels, env, close };
}
