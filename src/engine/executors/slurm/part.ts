import { open, readFile, writeFile } from 'node:fs/promises';
import type { ClusterJob } from '$lib/contract/extensions';
import { readLog } from '../../log-files';
import type { BatchListener, Unit, UnitEnd } from '../executor';
import { causeOf, describeWait, hasEnded, type Cause } from './causes';
import type { Listed, Listing, SlurmFailure } from './controller';
import { Journal } from './journal';
import type { PartFiles } from './submission';

/** Once the cause of a job's end is known, its last lines get only this long to arrive. */
const LAST_LINES_MS = 2000;

export interface PartSetting {
  name: string;
  number: number;
  files: PartFiles;
  /** All its units, and those whose end is still to be reported. */
  size: number;
  pending: Unit[];
  patienceSeconds: number;
  listener: BatchListener;
  submit(): Promise<string>;
}

async function hasArrived(file: string, bytes: number): Promise<boolean> {
  const handle = await open(file).catch(() => undefined);
  return handle ? (await handle.stat().finally(() => handle.close())).size >= bytes : bytes === 0;
}

/** One SLURM job of a batch, from its submission to the end of its last unit. */
export class Part {
  readonly view: ClusterJob;
  private readonly pending: Map<number, Unit>;
  private readonly journal: Journal;
  /** Ends that the journal has, with files that may still be on their way. */
  private readonly told = new Map<number, { end: UnitEnd; sizes: [number, number]; at: number }>();
  /** When it was last submitted. If that may have worked, only a later listing can tell. */
  private triedAt: number | undefined;
  private ending: { at: number; state?: string } | undefined;
  private hasFailures = false;

  constructor(private readonly setting: PartSetting) {
    this.pending = new Map(setting.pending.map((unit) => [unit.index, unit]));
    this.journal = new Journal(setting.files.journal);
    this.view = { id: null, state: this.isOpen ? 'queued' : 'done', units: setting.size };
  }

  get isOpen(): boolean {
    return this.pending.size > 0;
  }

  /** After a restart. */
  async recall(): Promise<void> {
    this.view.id = (await readFile(this.setting.files.submitted, 'utf8').catch(() => '')) || null;
    this.triedAt = performance.now();
  }

  /** Throws if SLURM does not take it. */
  async submitIfDue(listing: Listing | undefined): Promise<void> {
    const { view, triedAt, setting } = this;
    if (view.id || !this.isOpen || (triedAt !== undefined && !this.isCurrent(listing))) return;
    try {
      view.id = await setting.submit();
      view.reason = undefined;
    } finally {
      this.triedAt = performance.now();
    }
    // Without this note, the job is still found by its name or its journal.
    await writeFile(setting.files.submitted, view.id).catch(() => {});
  }

  /** SLURM will not take this job, or not yet. */
  async hearRefusal({ message, mayPass }: SlurmFailure): Promise<void> {
    if (this.view.id || !this.isOpen) return;
    if (mayPass) this.view.reason = `SLURM cannot take it yet (${message})`;
    else
      await this.fail({
        message: `SLURM refused the job: ${message}. Check the step's Resources and the account.`
      });
  }

  async follow(listing: Listing | undefined): Promise<void> {
    if (!this.isOpen) return;
    await this.readJournal();
    if (this.isCurrent(listing)) this.readListing(listing.jobs);
    await this.reportEnds();
    if (!this.isOpen)
      Object.assign(this.view, { state: this.hasFailures ? 'failed' : 'done', reason: undefined });
    else if (this.ending && this.told.size === 0) await this.settleEnding(this.ending);
  }

  private isCurrent(listing: Listing | undefined): listing is Listing {
    return !!listing && listing.askedAt > (this.triedAt ?? Infinity);
  }

  private async readJournal(): Promise<void> {
    for (const entry of await this.journal.news()) {
      if ('job' in entry) {
        if (entry.job !== this.view.id) this.ending = undefined;
        Object.assign(this.view, {
          id: entry.job,
          node: entry.node,
          state: 'running',
          reason: undefined
        });
      } else if ('started' in entry) {
        if (this.pending.has(entry.started)) this.setting.listener.started(entry.started);
      } else if (this.pending.has(entry.index))
        this.told.set(entry.index, { ...entry, at: performance.now() });
    }
  }

  private readListing(jobs: Listed[]): void {
    const { view, setting } = this;
    const own = jobs.find(
      ({ id, name, comment }) =>
        name === setting.name && (view.id ? id === view.id : comment === String(setting.number))
    );
    view.id ??= own?.id ?? null;
    if (!view.id) return;
    if (!own || hasEnded(own))
      return void (this.ending ??= { at: performance.now(), state: own?.state });
    this.ending = undefined;
    if (own.state !== 'PENDING')
      Object.assign(view, { state: 'running', node: own.node || view.node, reason: undefined });
    else if (view.state === 'queued') view.reason = describeWait(own.reason);
  }

  private async reportEnds(): Promise<void> {
    for (const [index, { end, sizes, at }] of this.told) {
      const { outFile, logFile } = this.pending.get(index) as Unit;
      const isWhole =
        (await hasArrived(outFile, sizes[0])) && (await hasArrived(logFile, sizes[1]));
      if (!isWhole && !this.isOverdue(at)) continue;
      this.told.delete(index);
      await this.report(
        index,
        isWhole ? this.explained(end) : { interruption: this.describeLateness() }
      );
    }
  }

  /** Under cgroups, the kernel kills only the task that asked for too much, and the job goes on. */
  private explained(end: UnitEnd): UnitEnd {
    if (!('interruption' in end) || !end.interruption.includes('SIGKILL')) return end;
    return {
      ...end,
      interruption:
        'The task was killed on the cluster. This usually means that it ran out of memory, so raise "mem" under Resources.'
    };
  }

  private async settleEnding({ at, state }: { at: number; state?: string }): Promise<void> {
    const cause = causeOf(state, await readLog(this.setting.files.output));
    if (cause && performance.now() - at > LAST_LINES_MS) await this.fail(cause);
    else if (this.isOverdue(at)) await this.fail({ message: this.describeLateness() });
    else this.view.reason = 'It has ended, and its files are awaited';
  }

  private isOverdue(since: number): boolean {
    return performance.now() - since > 1000 * this.setting.patienceSeconds;
  }

  private describeLateness(): string {
    return `The job has ended on the cluster, but its results did not appear in ${this.setting.patienceSeconds} s. The jobs' folder must be on a disk that the nodes share, with room left.`;
  }

  private async fail({ message, isCancelled }: Cause): Promise<void> {
    Object.assign(this.view, { state: isCancelled ? 'cancelled' : 'failed', reason: message });
    for (const index of this.pending.keys()) await this.report(index, { interruption: message });
  }

  private report(index: number, end: UnitEnd): Promise<void> {
    this.pending.delete(index);
    this.hasFailures ||= !('exitCode' in end) || end.exitCode !== 0;
    return this.setting.listener.ended(index, end);
  }
}
