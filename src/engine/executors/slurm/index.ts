import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SlurmConfig } from '$lib/contract/computing';
import { secondsIn } from '$lib/contract/needs';
import type { Batch, BatchListener, Executor } from '../executor';
import { PLAN_FLAG } from '../keeper/orders';
import { shapeOf, spread } from './batching';
import { hasEnded } from './causes';
import { SlurmFailure, type Controller, type Listing } from './controller';
import { Part } from './part';
import { optionsOf, requestOf, scriptOf } from './request';
import {
  filesOfPart,
  readSubmission,
  stopFileOf,
  writeSubmission,
  type Submission
} from './submission';

/** Journals are read this often. The controller is asked only at the site's own interval. */
const LOOK_MS = 500;
/** A node that does not answer can keep a cancelled job listed for hours. */
const CANCEL_PATIENCE_MS = 60_000;

export interface ClusterSetting {
  controller: Controller;
  config: SlurmConfig;
  pollSeconds: number;
  keeperScript: string;
  cacheFolder: string;
  jobId: number;
  account: string | null;
  workerInit: string | null;
}

const pause = (ms: number, signal: AbortSignal): Promise<void> =>
  sleep(ms, undefined, { signal }).catch(() => {});

/** Resolves to undefined as soon as the signal is given. */
function unless<T>(signal: AbortSignal, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const leave = (): void => resolve(undefined);
    signal.addEventListener('abort', leave);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
  });
}

/** One batch on the cluster. */
class ClusterRun {
  private parts: Part[] = [];
  private trouble: string | undefined;

  constructor(
    private readonly setting: ClusterSetting,
    private readonly batch: Batch,
    private readonly listener: BatchListener
  ) {}

  async run(): Promise<void> {
    const { stop, shutdown } = this.batch;
    const earlier = await readSubmission(this.batch);
    if (!earlier && (stop.aborted || shutdown.aborted)) return;
    const submission = earlier ?? (await this.plan());
    this.parts = this.partsOf(submission);
    if (earlier) for (const part of this.parts) await part.recall();
    try {
      await this.watch(AbortSignal.any([stop, shutdown]));
    } finally {
      if (!shutdown.aborted && this.parts.some(({ isOpen }) => isOpen))
        await this.cancel(submission);
    }
  }

  private plan(): Promise<Submission> {
    const [{ config, jobId }, { needs, units }] = [this.setting, this.batch];
    const { cpus_per_task: cpus, mem: megabytes } = requestOf(needs, config);
    const demand = {
      units: units.length,
      cpus,
      megabytes,
      perJob: needs.tasks_per_job,
      atOnce: needs.parallel_tasks_per_job
    };
    const { perJob, atOnce } = shapeOf(demand, config.batching_config);
    return writeSubmission(this.batch, jobId, spread(units, perJob), atOnce);
  }

  private partsOf({ name, parts }: Submission): Part[] {
    const { setting, batch, listener } = this;
    const { controller, config, keeperScript, cacheFolder, account, workerInit } = setting;
    const request = { ...requestOf(batch.needs, config), ...(account && { account }) };
    const patienceSeconds = config.file_patience_seconds;
    const byIndex = new Map(batch.units.map((unit) => [unit.index, unit]));
    return parts.map(({ units, atOnce }, number) => {
      const files = filesOfPart(batch, number);
      const options = [
        ...optionsOf(request, units.length, atOnce),
        `--job-name=${name}`,
        `--comment=${number}`,
        `--chdir=${batch.cwd}`,
        `--output=${files.output.replaceAll('%', '%%')}`,
        '--open-mode=append',
        '--export=ALL',
        // A second start would repeat units that change their images in place.
        '--no-requeue'
      ];
      const script = scriptOf(request, {
        setUp: workerInit ? [workerInit] : [],
        exports: config.user_local_exports,
        cacheFolder,
        command: [process.execPath, keeperScript, PLAN_FLAG, files.plan, String(patienceSeconds)]
      });
      const submit = (): Promise<string> =>
        controller.submit(options, script, {
          environment: batch.environment,
          signal: batch.shutdown
        });
      const pending = units.flatMap((index) => byIndex.get(index) ?? []);
      return new Part({
        name,
        number,
        files,
        size: units.length,
        pending,
        patienceSeconds,
        listener,
        submit
      });
    });
  }

  private async watch(signal: AbortSignal): Promise<void> {
    let listing: Listing | undefined;
    let [isAsking, isDue, askedAt] = [false, true, performance.now()];
    while (!signal.aborted) {
      // Results keep coming in while the controller is silent.
      if (!isAsking && performance.now() - askedAt > 1000 * this.setting.pollSeconds) {
        isAsking = true;
        void this.list().then((answer) => {
          [listing, isAsking, isDue, askedAt] = [answer, false, true, performance.now()];
        });
      }
      const known = listing;
      for (const part of this.parts) await part.follow(known);
      if (isDue) {
        isDue = false;
        this.tell();
        await this.submitDue(known, signal);
      }
      this.tell();
      if (!this.parts.some(({ isOpen }) => isOpen)) return;
      await pause(LOOK_MS, signal);
    }
  }

  private async submitDue(listing: Listing | undefined, signal: AbortSignal): Promise<void> {
    try {
      for (const part of this.parts) if (!signal.aborted) await part.submitIfDue(listing);
    } catch (error) {
      if (!(error instanceof SlurmFailure)) throw error;
      // The others ask for the same.
      for (const part of this.parts) await part.hearRefusal(error);
    }
  }

  private async list(): Promise<Listing | undefined> {
    try {
      const listing = await this.setting.controller.list();
      this.trouble = undefined;
      return listing;
    } catch (error) {
      this.trouble = `SLURM is not answering, and Platework keeps asking (${(error as Error).message})`;
    }
  }

  private tell(): void {
    this.listener.clusterJobs(
      this.parts.map(({ view, isOpen }) => ({
        ...view,
        reason: (isOpen && this.trouble) || view.reason
      }))
    );
  }

  /** Returns when nothing runs any more, so that the next job does not meet these. */
  private async cancel({ name }: Submission): Promise<void> {
    const { shutdown } = this.batch;
    // Keepers look for this, so they stop even while the controller is away.
    await writeFile(stopFileOf(this.batch), '').catch(() => {});
    for (
      let limit = Infinity;
      !shutdown.aborted && performance.now() < limit;
      await pause(LOOK_MS, shutdown)
    ) {
      const since = performance.now();
      const failure = await this.setting.controller
        .cancel(name, shutdown)
        .catch((error: SlurmFailure) => error);
      if (!failure?.mayPass) limit = Math.min(limit, since + CANCEL_PATIENCE_MS);
      const listing = await unless(shutdown, this.list());
      if (
        listing &&
        listing.askedAt > since &&
        listing.jobs.every((job) => job.name !== name || hasEnded(job))
      )
        break;
      this.tell();
    }
    if (shutdown.aborted) return;
    for (const part of this.parts) {
      await part.follow(undefined);
      if (part.isOpen) Object.assign(part.view, { state: 'cancelled', reason: undefined });
    }
    this.trouble = undefined;
    this.tell();
  }
}

/** Runs units in SLURM jobs, which go on while Platework is down. */
export function slurmExecutor(setting: ClusterSetting): Executor {
  return {
    requestFor(needs) {
      const { mem, time } = requestOf(needs, setting.config);
      return { megabytes: mem, seconds: secondsIn(time) };
    },
    run: (batch, listener) => new ClusterRun(setting, batch, listener).run()
  };
}
