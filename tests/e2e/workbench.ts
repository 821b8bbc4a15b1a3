import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';

/** Opens the main job on a small plate of two wells, not yet run. `prepare` may install packages first. */
export async function openWorkbench(app, { prepare, ...options } = {}) {
  const source = await writeAcquisition(join(app.folder, 'raw'));
  const api = createClient(app.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'Test' } });
  await api.createDataset({ project_id, body: { name: 'Plate' } });
  const { id: workflow_id } = await api.importWorkflow({
    project_id,
    body: workflowFile(mainJob(source, options))
  });
  const ids = { project_id, workflow_id };
  await prepare?.(api, ids);
  await app.open(`/workbench?project=${project_id}&workflow=${workflow_id}`);
  return { api, ids, source, stored: async () => (await api.getWorkflow(ids)).task_list };
}
