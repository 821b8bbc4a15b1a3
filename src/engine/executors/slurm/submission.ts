import { randomBytes } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import type { Batch, Unit } from '../executor';
import type { Plan } from '../keeper/orders';
import { ordersFor } from '../orders-for';

/** How a batch was split into SLURM jobs. It is saved before any is submitted, and never changes. */
export interface Submission {
  /** All its jobs have this name. */
  name: string;
  parts: { units: number[]; atOnce: number }[];
}

export const namePrefixOf = (jobId: number): string => `platework-${jobId}-`;
export const stopFileOf = ({ folder }: Batch): string => join(folder, 'stop');
const fileOf = ({ folder }: Batch): string => join(folder, 'submission.json');

export type PartFiles = Record<'plan' | 'submitted' | 'journal' | 'output', string>;

export function filesOfPart({ folder }: Batch, number: number): PartFiles {
  const [plan, submitted, journal, output] = ['plan.json', 'submitted', 'journal', 'out'].map(
    (ending) => join(folder, `${number}.${ending}`)
  );
  return { plan, submitted, journal, output };
}

export function readSubmission(batch: Batch): Promise<Submission | undefined> {
  return readFile(fileOf(batch), 'utf8').then(JSON.parse, (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
}

export async function writeSubmission(
  batch: Batch,
  jobId: number,
  groups: Unit[][],
  most: number
): Promise<Submission> {
  await mkdir(batch.folder, { recursive: true });
  const parts: Submission['parts'] = [];
  for (const [number, group] of groups.entries()) {
    const [files, atOnce] = [filesOfPart(batch, number), Math.min(most, group.length)];
    const units = group.map(({ index, argsFile, outFile, logFile }) => ({
      index,
      argsFile,
      outFile,
      logFile
    }));
    const plan: Plan = {
      ...ordersFor(batch),
      units,
      atOnce,
      journalFile: files.journal,
      stopFile: stopFileOf(batch)
    };
    await writeFile(files.plan, JSON.stringify(plan));
    parts.push({ units: group.map(({ index }) => index), atOnce });
  }
  const submission = { name: namePrefixOf(jobId) + randomBytes(4).toString('hex'), parts };
  await writeFileAtomic(fileOf(batch), JSON.stringify(submission));
  return submission;
}
