import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { now, type JobRow } from '../db/schema';

export const logFileOf = ({ working_dir }: Pick<JobRow, 'working_dir'>): string =>
  join(String(working_dir), 'workflow.log');

/** What a job has done, in its folder while it runs. The database gets the whole of it at the end. */
export class JobLog {
  text = '';
  private readonly file: string;

  constructor(job: JobRow) {
    this.file = logFileOf(job);
    try {
      this.text = readFileSync(this.file, 'utf8');
    } catch {
      // The job is new.
    }
  }

  add(line: string): void {
    const dated = `${now().slice(0, 19).replace('T', ' ')} UTC  ${line}\n`;
    this.text += dated;
    try {
      appendFileSync(this.file, dated);
    } catch {
      // The job's own failure will tell of a full disk or a missing folder.
    }
  }
}
