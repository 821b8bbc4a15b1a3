import { execFile } from 'node:child_process';
import { taskEnvironment } from '../../environment';

const COMMAND_PATIENCE_MS = 120_000;
/** Steps that ask within this time share one answer, so that many jobs do not flood the controller. */
const SHARED_MS = 500;
const FIELDS = ['id', 'name', 'comment', 'state', 'node', 'elapsed', 'reason'] as const;
/** The controller is away or busy, or the account has as many jobs queued as it may. */
const PASSING =
  /unable to contact|timed out|temporarily|try again|connect failure|zero bytes|standby mode|MaxSubmitJob/i;

export type Listed = Record<(typeof FIELDS)[number], string>;

export interface Listing {
  /** When it was asked for. It tells nothing about jobs that were submitted since. */
  askedAt: number;
  jobs: Listed[];
}

export class SlurmFailure extends Error {
  constructor(
    message: string,
    readonly mayPass: boolean
  ) {
    super(message);
  }
}

interface Call {
  environment?: Record<string, string>;
  input?: string;
  signal?: AbortSignal;
}

function call(
  program: string,
  args: string[],
  { environment, input, signal }: Call
): Promise<string> {
  const env = environment ?? taskEnvironment({ mayUseS3: false });
  return new Promise((resolve, reject) => {
    const options = { env, signal, timeout: COMMAND_PATIENCE_MS, maxBuffer: 2 ** 28 };
    const { stdin } = execFile(program, args, options, (error, output, complaint) => {
      if (!error) return resolve(output);
      if (error.code === 'ENOENT')
        return reject(
          new SlurmFailure(
            `${program} was not found. Run Platework on a machine that can submit to SLURM.`,
            false
          )
        );
      const lines = complaint
        .trim()
        .replace(/^\w+: (error: )?/gm, '')
        .split('\n');
      const message = [...new Set(lines)].join('; ') || `${program} did not answer`;
      reject(
        new SlurmFailure(message, !!error.killed || !!signal?.aborted || PASSING.test(message))
      );
    });
    stdin?.on('error', () => {}).end(input);
  });
}

/** SLURM's own commands. `sacct` is not among them, since many clusters lack it. */
export class Controller {
  private latest: { listing: Promise<Listing>; answeredAt: number } | undefined;

  /** Gives the new job's id. */
  async submit(options: string[], script: string, more: Omit<Call, 'input'>): Promise<string> {
    const output = await call('sbatch', ['--parsable', ...options], { ...more, input: script });
    const id = /^\d+(?=;|$)/m.exec(output)?.[0];
    if (!id) throw new SlurmFailure(`sbatch answered "${output.trim()}"`, false);
    return id;
  }

  /** This account's jobs, with those that ended in the last minutes. */
  list(): Promise<Listing> {
    if (this.latest && performance.now() - this.latest.answeredAt < SHARED_MS)
      return this.latest.listing;
    const askedAt = performance.now();
    const flags = ['--me', '--noheader', '--all', '--states=all', '--format=%i|%j|%k|%T|%N|%M|%r'];
    const listing = call('squeue', flags, {})
      .then((output) => ({
        askedAt,
        jobs: output
          .split('\n')
          .filter(Boolean)
          .map((line) => {
            const values = line.split('|');
            return Object.fromEntries(FIELDS.map((field, i) => [field, values[i] ?? ''])) as Listed;
          })
      }))
      .finally(() => (latest.answeredAt = performance.now()));
    const latest = (this.latest = { listing, answeredAt: Infinity });
    return listing;
  }

  /** By name, which also finds a job whose id never reached us. */
  async cancel(name: string, signal: AbortSignal): Promise<void> {
    await call('scancel', [`--name=${name}`], { signal });
  }
}
