import { z } from 'zod';

export const P = '/api/v2/project/{project_id}';
export const D = `${P}/dataset/{dataset_id}` as const;
export const W = `${P}/workflow/{workflow_id}` as const;
export const G = '/api/v2/task-group/{group_id}';
export const T = '/api/v2/workflow-template';

export const integer = z.coerce.number().int();
export const text = z.string().optional();
export const flag = z.stringbool().optional();
export const paging = z.object({
  page: integer.min(1).optional(),
  page_size: integer.min(1).optional()
});
export const withLog = z.object({ log: flag });
export const workflowOnDataset = z.object({ workflow_id: integer, dataset_id: integer });
export const stepOnDataset = z.object({ workflowtask_id: integer, dataset_id: integer });
export const audience = z.object({ private: flag, user_group_id: integer.optional() });

export const JOB_ARCHIVE = 'application/x-zip-compressed';
