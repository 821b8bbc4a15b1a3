import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../src/engine/example/random';
import { mainJob, NUCLEI, writeAcquisition } from './acquisition';
import { fingerprintsIn } from './fingerprints';
import { prepareWork } from './site';

/** Gives a function that prepares the main job anew, always with the same paths, and one that tells its whole result. */
export async function repeatableJob({ own, owner: { api } }) {
  const source = await writeAcquisition(join(own, 'raw'), {
    2: NUCLEI,
    3: NUCLEI.slice(1),
    4: NUCLEI.slice(2)
  });
  return {
    prepare(by = api) {
      rmSync(join(own, 'out'), { recursive: true, force: true });
      return prepareWork(by, mainJob(source), {
        dataset: { project_dir: own, zarr_subfolder: 'out' }
      });
    },
    async resultOf(work, by = api) {
      const { status, task_statuses } = await work.ended();
      return {
        status,
        steps: Object.values(task_statuses),
        images: (await by.exportDataset(work.ids)).images,
        files: fingerprintsIn(work.dir)
      };
    }
  };
}

/** Kills the server `times` while jobs run and edits are saved, and holds each job against an undisturbed one. */
export async function killRepeatedly(site, expect, { times, seed }) {
  const [{ prepare, resultOf }, { api }, random] = [
    await repeatableJob(site),
    site.owner,
    seededRandom(seed)
  ];
  const calm = await prepare();
  const start = performance.now();
  await calm.run();
  const [duration, expected] = [performance.now() - start, await resultOf(calm)];
  expect(expected.status).toBe('done');
  const stepsHit = new Set();
  for (let kills = 0; kills < times;) {
    const work = await prepare();
    await work.submit();
    while (kills < times) {
      let [saved, isUp] = [-1, true];
      const edit = () =>
        api
          .updateProject({ ...work.ids, body: { description: `${kills} ${saved + 1}` } })
          .then(() => saved++);
      await edit();
      const editing = (async () => {
        while (isUp)
          await edit().then(
            () => sleep(100),
            () => {}
          );
      })();
      await sleep(random.between(0, 0.4 * duration));
      isUp = false;
      await site.stop('SIGKILL');
      await editing;
      await site.start();
      // The edit that was under way may have been saved too.
      expect([`${kills} ${saved}`, `${kills} ${saved + 1}`]).toContain(
        (await api.getProject(work.ids)).description
      );
      const job = await api.getLatestJob(work.ids);
      if (job.status === 'done') break;
      kills++;
      stepsHit.add(
        Object.values(job.task_statuses).filter((step) => step?.status === 'done').length
      );
      if (job.status !== 'submitted') await api.continueJob(work.ids);
    }
    expect(await resultOf(work)).toEqual(expected);
  }
  return stepsHit;
}
