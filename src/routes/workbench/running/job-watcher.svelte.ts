import { AlertError, unlessMissing } from '$lib/client/alert-error';
import { api } from '$lib/client/browser';
import { addressOf } from '$lib/client/client';
import { endpoints } from '$lib/contract/endpoints';
import type { Capabilities, Ran, StepProgress } from '$lib/contract/extensions';
import { newestOf, type LatestJob } from '$lib/contract/replies';
import type { JobCreate } from '$lib/contract/requests';
import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
import { Pace } from './pace';
import { countsOf } from './step-state';

/** Polling is the only source without pushed events, and otherwise a safety net. */
const POLL_MS = { running: 2000, idle: 10_000 };

export interface RunPlace {
  project_id: number;
  workflow_id: number;
  dataset_id: number;
}

function revisionOf(job: LatestJob | undefined): string {
  const statuses = Object.values(job?.task_statuses ?? {});
  return `${job?.id} ${job?.status} ${statuses.filter((step) => step?.status === 'submitted').length}`;
}

/** Starts and stops a workflow's jobs on one dataset, and follows the latest. */
export class JobWatcher {
  job: LatestJob | undefined = $state.raw();
  progress: Record<string, StepProgress | undefined> = $state.raw({});
  ran: Record<string, Ran | undefined> = $state.raw({});
  /** The checks say which steps read something that has changed since they ran. */
  withNewInputs: number[] = $state.raw([]);
  secondsLeft: Record<string, number | undefined> = $state.raw({});
  /** Changes when logs are worth reading again, which is less often than progress is pushed. */
  pulse = $state('');
  isLoaded = $state(false);
  /** Without one, the backend takes the user's first. */
  slurmAccount: string | undefined = $state();
  /** A cluster can take a while to end its jobs. */
  private stoppedJob: number | undefined = $state();
  /** Of pressing Run or Stop. */
  readonly action = new FormErrorHandler();
  /** Of following the job. It clears by itself when the server is back. */
  readonly connection = new FormErrorHandler();

  private readonly paces: Record<string, Pace | undefined> = {};
  private events: EventSource | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private refreshing: Promise<void> = Promise.resolve();
  private isRefreshQueued = false;
  private isClosed = false;

  constructor(
    readonly place: RunPlace,
    private readonly capabilities: Capabilities
  ) {}

  get isRunning(): boolean {
    return this.job?.status === 'submitted';
  }

  get isStopping(): boolean {
    return this.isRunning && this.stoppedJob === this.job?.id;
  }

  /** Changes whenever a step ends, which is when there may be something new to see. */
  get revision(): string {
    return revisionOf(this.job);
  }

  /** The images on which a step's latest run had an error, where the backend tells. */
  failedImages(stepId: number): string[] | undefined {
    return this.progress[stepId]?.notices.flatMap(({ severity, zarr_urls }) =>
      severity === 'error' ? zarr_urls : []
    );
  }

  /** The job starts once `prepare` has given its request. A second press meanwhile does nothing. */
  async run(prepare: () => Promise<Partial<JobCreate> | undefined>): Promise<void> {
    if (this.action.busy) return;
    await this.action.attempt(async () => {
      const body = await prepare();
      if (!body) return;
      await api.submitJob({ ...this.place, body: { ...body, slurm_account: this.slurmAccount } });
      await this.refresh();
    });
  }

  chooseAccount(name: string): void {
    this.slurmAccount = name;
  }

  async continue(): Promise<void> {
    const job_id = Number(this.job?.id);
    await this.action.attempt(() =>
      api.continueJob({ ...this.place, job_id }).then(() => this.refresh())
    );
  }

  async stop(): Promise<void> {
    const { job } = this;
    const explain = (error: AlertError): never => {
      // fractal-server stops jobs on a cluster only, and cannot be asked beforehand where they run.
      if (this.capabilities.stop_jobs || !error.message.includes('not implemented')) throw error;
      throw new AlertError(
        'This Fractal server runs jobs on its own machine, where it cannot stop them. Wait for the job to end.'
      );
    };
    if (
      job &&
      (await this.action.attempt(() =>
        api.stopJob({ ...this.place, job_id: job.id }).catch(explain)
      ))
    )
      this.stoppedJob = job.id;
  }

  /** Refreshes run one after another, and at most one waits. */
  refresh(): Promise<void> {
    if (this.isRefreshQueued) return this.refreshing;
    this.isRefreshQueued = true;
    return (this.refreshing = this.refreshing.then(async () => {
      this.isRefreshQueued = false;
      await this.load().catch((error: unknown) => this.connection.handle(error));
      this.listen();
    }));
  }

  close(): void {
    this.isClosed = true;
    this.listen();
  }

  private async load(): Promise<void> {
    const job = await api.getLatestJob(this.place).catch(unlessMissing);
    if (job && this.capabilities.progress)
      this.ran = this.progress = await api.getProgress(this.place);
    else if (job && revisionOf(job) !== this.revision) this.ran = await this.readHistory(job);
    if (job?.id !== this.job?.id) this.withNewInputs = [];
    this.job = job;
    this.estimate();
    this.pulse = `${this.revision} ${this.isRunning && Math.floor(Date.now() / POLL_MS.running)}`;
    this.isLoaded = true;
    this.connection.clear();
  }

  private async readHistory({
    task_statuses
  }: LatestJob): Promise<Record<string, Ran | undefined>> {
    const latest = Object.keys(task_statuses).map(async (id) => {
      const run =
        task_statuses[id] &&
        newestOf(await api.listRuns({ ...this.place, workflowtask_id: Number(id) }));
      const {
        task_id,
        order,
        type_filters,
        args_non_parallel: non_parallel,
        args_parallel: parallel
      } = run?.workflowtask_dump ?? {};
      return [
        id,
        run
          ? {
              task_id,
              order,
              type_filters,
              args: { non_parallel, parallel },
              started: run.timestamp_started
            }
          : undefined
      ];
    });
    return Object.fromEntries(await Promise.all(latest));
  }

  private estimate(): void {
    const { job, progress } = this;
    const running = Object.keys(job?.task_statuses ?? {}).filter(
      (id) =>
        job?.task_statuses[id]?.status === 'submitted' &&
        (progress[id]?.job_id ?? job.id) === job.id
    );
    const estimates = running.map((id) => {
      const { done, failed, total } = countsOf(id, this);
      return [
        id,
        (this.paces[`${job?.id} ${id}`] ??= new Pace()).secondsLeft(
          done + failed,
          total,
          Date.now()
        )
      ];
    });
    this.secondsLeft = Object.fromEntries(estimates);
  }

  private listen(): void {
    clearTimeout(this.timer);
    if (!this.isClosed)
      this.timer = setTimeout(() => this.refresh(), POLL_MS[this.isRunning ? 'running' : 'idle']);
    if (this.isClosed || !this.job || !this.isRunning || !this.capabilities.progress) {
      this.events?.close();
      this.events = undefined;
    } else if (!this.events) {
      this.events = new EventSource(
        addressOf(endpoints.followJob, { ...this.place, job_id: this.job.id })
      );
      this.events.onmessage = () => this.refresh();
    }
  }
}
