import { spawn } from 'node:child_process';
import { installerEnvironment } from '../environment';

export interface Surroundings {
  signal?: AbortSignal;
  /** Hears all that the program prints, as it comes. */
  log?: (text: string) => void;
}

const KEPT_CHARACTERS = 1_000_000;

/** Runs a program without a shell, and gives what it printed. A failure carries its last lines. */
export function runProgram(
  [program, ...args]: string[],
  { signal, log }: Surroundings = {}
): Promise<string> {
  return new Promise((resolve, reject) => {
    const env = {
      ...installerEnvironment(),
      NO_COLOR: '1',
      PYTHONUNBUFFERED: '1',
      PYTHONUTF8: '1',
      PIP_NO_INPUT: '1'
    };
    const child = spawn(program, args, {
      env,
      signal,
      killSignal: 'SIGKILL',
      stdio: ['ignore', 'pipe', 'pipe']
    });
    const printed = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        printed[stream] = (printed[stream] + text).slice(-KEPT_CHARACTERS);
        log?.(text);
      });
    }
    // A stopped program is waited for, so that its folder can be removed afterwards.
    child.on(
      'error',
      (error) =>
        signal?.aborted || reject(new Error(`${program} could not be started: ${error.message}.`))
    );
    child.on('exit', () => signal?.aborted && reject(new Error(String(signal.reason))));
    child.on('close', (code) => {
      if (code === 0) return resolve(printed.stdout);
      const lines = (printed.stderr.trim() || printed.stdout.trim()).split(/\r?\n/);
      const cause = lines.slice(
        Math.max(
          lines.length - 8,
          lines.findLastIndex((line) => /^\s*(error|×|\w+Error)/i.test(line))
        )
      );
      reject(new Error(cause.join('\n').trim() || `${program} exited with code ${code}.`));
    });
  });
}
