import { dirname, join } from 'node:path';
import { z } from 'zod';
import { MANIFEST_FILE } from '$lib/contract/manifest';
import { normalisedName } from '$lib/contract/packages';
import { runProgram, type Surroundings } from './programs';

const PRINT_VERSION = 'import sys; print("%d.%d" % sys.version_info[:2])';

// Neither imports the package, which could take minutes or need a GPU.
const PRINT_ROOT = `
import importlib.util, sys
spec = importlib.util.find_spec(sys.argv[1])
print(list(spec.submodule_search_locations)[0] if spec and spec.submodule_search_locations else "")`;
const PRINT_CONTENTS = `
import importlib.metadata as m, json, sys
own = m.distribution(sys.argv[1])
print(json.dumps({
  "python": "%d.%d" % sys.version_info[:2],
  "version": own.version,
  "manifests": [str(own.locate_file(f)) for f in own.files or [] if f.name == sys.argv[2]],
  "all": [[d.metadata["Name"], d.version] for d in m.distributions()]}))`;

const contents = z.object({
  python: z.string(),
  version: z.string(),
  manifests: z.array(z.string()),
  all: z.array(z.tuple([z.string(), z.string()]))
});

/** `-I` keeps the current folder, and the user's own packages, out of the answer. */
const ask = async (python: string, script: string, ...args: string[]): Promise<string> =>
  (
    await runProgram([python, '-I', '-c', script, ...args], { signal: AbortSignal.timeout(60_000) })
  ).trim();

async function findPython(wanted: string | undefined): Promise<string | undefined> {
  const candidates = [
    process.env.PLATEWORK_PYTHON,
    wanted && `python${wanted}`,
    'python3',
    'python'
  ];
  for (const candidate of candidates.filter((each) => !!each) as string[]) {
    const version = await ask(candidate, PRINT_VERSION).catch(() => '');
    if (wanted ? version === wanted : version.startsWith('3.')) return candidate;
  }
}

/** The folder of a package in an environment, or undefined if it is not installed there. */
export async function findPackageRoot(python: string, name: string): Promise<string | undefined> {
  return (await ask(python, PRINT_ROOT, name.replaceAll('-', '_'))) || undefined;
}

/** A virtual environment in `folder`, made and filled by uv if that is installed, and else by venv and pip. */
export class Environment {
  readonly python: string;
  private hasUv = false;

  constructor(
    private readonly folder: string,
    private readonly surroundings: Surroundings
  ) {
    this.python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  }

  async create(version: string | undefined): Promise<void> {
    this.hasUv = await runProgram(['uv', '--version']).then(Boolean, () => false);
    const base = await findPython(version);
    // uv can fetch a Python of its own.
    const choice = base ?? version;
    if (this.hasUv)
      return this.run(
        'uv',
        'venv',
        '--no-project',
        ...(choice ? ['--python', choice] : []),
        this.folder
      );
    if (base) return this.run(base, '-m', 'venv', this.folder);
    throw new Error(
      `Python ${version ?? 3} was not found. Install it or uv, or set PLATEWORK_PYTHON to its path.`
    );
  }

  async install(requirements: string[], ...flags: string[]): Promise<void> {
    if (requirements.length === 0) return;
    const installer = this.hasUv
      ? ['uv', 'pip', 'install', '--python', this.python]
      : [
          this.python,
          '-m',
          'pip',
          'install',
          '--disable-pip-version-check',
          '--progress-bar',
          'off'
        ];
    await this.run(...installer, ...flags, ...requirements);
  }

  /** What the package called `name` turned out to be, and what else is installed. */
  async inspect(
    name: string
  ): Promise<{ python: string; version: string; root: string; frozen: string[] }> {
    const { manifests, all, ...found } = contents.parse(
      JSON.parse(await ask(this.python, PRINT_CONTENTS, name, MANIFEST_FILE))
    );
    const [manifest] = manifests.sort((a, b) => a.length - b.length);
    if (!manifest)
      throw new Error(
        `${name} ${found.version} has no ${MANIFEST_FILE}, so it is not a package of Fractal tasks.`
      );
    const others = all.filter(([other]) => normalisedName(other) !== name && other !== 'pip');
    return { ...found, root: dirname(manifest), frozen: others.map((each) => each.join('==')) };
  }

  private async run(...command: string[]): Promise<void> {
    this.surroundings.log?.(`$ ${command.join(' ')}\n`);
    await runProgram(command, this.surroundings);
  }
}
