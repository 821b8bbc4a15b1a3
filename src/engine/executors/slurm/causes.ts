import type { Listed } from './controller';

const ENDED =
  /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|PREEMPTED|DEADLINE|REVOKED)/;

export const hasEnded = ({ state }: Listed): boolean => ENDED.test(state);

export interface Cause {
  message: string;
  isCancelled?: boolean;
}

/** By the job's state or, as SLURM forgets that within minutes, by what it wrote to the job's output. The first that fits counts. */
const CAUSES: [sign: RegExp, cause: Cause][] = [
  [
    /^OUT_OF_MEMORY|exceeded .*memory limit|oom[-_]kill/im,
    { message: 'SLURM ended the job, which ran out of memory. Raise "mem" under Resources.' }
  ],
  [
    /^TIMEOUT|^DEADLINE|DUE TO TIME LIMIT/m,
    { message: 'SLURM ended the job at its time limit. Raise "time" under Resources.' }
  ],
  [
    /^NODE_FAIL|^BOOT_FAIL|DUE TO NODE FAILURE/m,
    { message: 'The node that ran the job was lost. Run the failed images again.' }
  ],
  [
    /^PREEMPTED|DUE TO PREEMPTION/m,
    { message: 'SLURM ended the job to make room for another. Run the failed images again.' }
  ],
  [
    /^CANCELLED|CANCELLED AT/m,
    {
      message:
        "The job was cancelled on the cluster, outside Platework. Ask the cluster's administrator if it was not you.",
      isCancelled: true
    }
  ]
];

/** Why a job ended before its units did, if anything tells yet. */
export function causeOf(state: string | undefined, output: string): Cause | undefined {
  const known = CAUSES.find(([sign]) => sign.test(`${state}\n${output}`));
  if (known) return known[1];
  const last = output.trim().split('\n').slice(-3).join(' ');
  return last && state !== 'COMPLETED'
    ? { message: `The job failed on the cluster: ${last}` }
    : undefined;
}

const WAITS: [sign: RegExp, words: string][] = [
  [/^Resources/, 'The cluster is full'],
  [/^Priority/, 'Other jobs come first'],
  [
    /^ReqNodeNotAvail|^Nodes required|^PartitionDown|^PartitionInactive/,
    'Its nodes are not available'
  ],
  [/^JobHeld/, 'Someone has put it on hold'],
  [/^Partition|^BadConstraints/, 'It asks for more than the partition allows'],
  [/^QOS|^Assoc/, 'Your share of the cluster is in use']
];

/** In plain words, with SLURM's own term for the administrator. */
export function describeWait(reason: string): string | undefined {
  const words = WAITS.find(([sign]) => sign.test(reason))?.[1];
  return reason === 'None' ? undefined : words ? `${words} (${reason})` : reason;
}
