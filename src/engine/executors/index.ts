import { join } from 'node:path';
import type { ResourceSettings } from '$lib/contract/computing';
import type { JobRow } from '../db/schema';
import type { Presence } from '../presence';
import type { Executor } from './executor';
import { localExecutor } from './local';
import { Keepers } from './local/keepers';
import { Pool } from './local/pool';
import { slurmExecutor } from './slurm';
import { Controller } from './slurm/controller';

/** Gives each job the executor of its resource. All jobs share this machine, and one line to SLURM. */
export class Executors {
  readonly controller = new Controller();
  private readonly pool: Pool;
  private readonly keepers: Keepers;

  constructor(
    private readonly settings: { home: string; keeperScript: string; cores: number },
    presence: Presence
  ) {
    this.pool = new Pool(settings.cores);
    this.keepers = new Keepers(settings.keeperScript, presence);
  }

  /** A cluster's nodes may see only its jobs' folder. */
  cacheFolderOf({ jobs_local_dir }: ResourceSettings): string {
    return join(jobs_local_dir ?? this.settings.home, 'cache');
  }

  forJob(job: JobRow, resource: ResourceSettings): Executor {
    if (resource.type === 'local')
      return localExecutor(this.pool, this.keepers, resource.jobs_runner_config);
    return slurmExecutor({
      controller: this.controller,
      config: resource.jobs_runner_config,
      pollSeconds: resource.jobs_poll_interval,
      keeperScript: this.settings.keeperScript,
      cacheFolder: this.cacheFolderOf(resource),
      jobId: job.id,
      account: job.slurm_account,
      workerInit: job.worker_init
    });
  }
}
