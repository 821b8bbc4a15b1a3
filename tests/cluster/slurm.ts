import { equal } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { run, serve } from '../fractal/programs';
import { scratch } from '../support/platework';
import { claimPort } from '../support/ports';
import { startSite, until } from '../support/site';

const LIMITS = {
  target_cpus_per_job: 2,
  max_cpus_per_job: 4,
  target_mem_per_job: 8000,
  max_mem_per_job: 64_000,
  target_num_jobs: 4,
  max_num_jobs: 8
};

const configOf = (folder, [port, one, two]) => `
ClusterName=loopback
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${folder}/munge.socket
SlurmUser=${userInfo().username}
SlurmdUser=${userInfo().username}
StateSaveLocation=${folder}/state
SlurmctldPidFile=${folder}/controller.pid
SlurmdSpoolDir=${folder}/%n
SlurmdPidFile=${folder}/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=5
KillWait=3
ReturnToService=2
GresTypes=gpu
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=${one} CPUs=4 RealMemory=32000
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=${two} CPUs=4 RealMemory=32000 Features=fast Gres=gpu:1
PartitionName=main Nodes=ALL Default=YES
PartitionName=short Nodes=ALL
`;

/** Real SLURM with two nodes on loopback and no accounting, and a Platework whose owner runs jobs on it. */
export async function startCluster(afterwards, { env: more, folder: siteFolder } = {}) {
  const cleanUps = [];
  afterwards(async () => {
    for (const cleanUp of cleanUps) await cleanUp();
  });
  const later = (cleanUp) => cleanUps.unshift(cleanUp);
  const folder = scratch(later);
  chmodSync(folder, 0o755);
  for (const name of ['state', 'one', 'two']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    join(folder, 'slurm.conf'),
    configOf(folder, [await claimPort(), await claimPort(), await claimPort()])
  );
  writeFileSync(join(folder, 'gres.conf'), 'NodeName=two Name=gpu File=/dev/null\n');
  const SLURM_CONF = join(folder, 'slurm.conf');
  const options = { env: { PATH: `${process.env.PATH}:/usr/sbin`, SLURM_CONF }, cwd: folder };
  const slurm = (program, ...args) => run(program, args, options).then((text) => text.trim());

  const mungeFiles = Object.entries({
    'key-file': 'key',
    socket: 'socket',
    'pid-file': 'pid',
    'seed-file': 'seed'
  });
  later(
    await serve(
      'munged',
      ['-F', '-f', ...mungeFiles.map(([flag, ending]) => `--${flag}=${folder}/munge.${ending}`)],
      options,
      async () => statSync(`${folder}/munge.socket`)
    )
  );
  const startController = () => serve('slurmctld', ['-D'], options, () => slurm('sinfo'));
  let stopController = await startController();
  later(() => stopController());
  for (const node of ['one', 'two']) {
    const isIdle = async () =>
      equal(await slurm('sinfo', '-h', '-n', node, '-p', 'main', '-o', '%T'), 'idle');
    later(await serve('slurmd', ['-D', '-N', node], options, isIdle));
  }
  // Made here, so that it is removed only after the jobs that write to it have ended.
  siteFolder ??= scratch(later);
  later(async () => {
    await slurm('scancel', `--user=${userInfo().username}`);
    await until(async () => !(await slurm('squeue', '-h')), 20).catch(() => {});
  });

  const site = await startSite(later, { env: { SLURM_CONF, ...more }, folder: siteFolder });
  const { api } = site.owner;
  const resourceWith = (config) => ({
    type: 'slurm',
    name: 'Loopback',
    jobs_poll_interval: 1,
    jobs_runner_config: { batching_config: LIMITS, ...config }
  });
  const { id: resource_id } = await api.createResource({ body: resourceWith() });
  const { id: profile_id } = await api.createProfile({
    resource_id,
    body: { name: 'Cluster', resource_type: 'slurm' }
  });
  const runOn = (id) => api.updateUser({ user_id: 1, body: { profile_id: id } });
  await runOn(profile_id);

  return {
    ...site,
    api,
    slurm,
    configure: (config) => api.replaceResource({ resource_id, body: resourceWith(config) }),
    locally: (work) =>
      runOn(1)
        .then(() => work())
        .finally(() => runOn(profile_id)),
    stopController: () => stopController(),
    startController: async () => void (stopController = await startController()),
    /** A job's fields as `scontrol` shows them. */
    show: async (id) =>
      Object.fromEntries(
        (await slurm('scontrol', 'show', 'job', id)).split(/\s+/).map((pair) => pair.split(/=(.*)/))
      )
  };
}
