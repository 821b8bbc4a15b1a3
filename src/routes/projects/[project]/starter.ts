import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { WorkflowFile } from '$lib/contract/workflow-file';

/** The template that every install has. */
export const STARTER: WorkflowFile = {
  name: 'Count and measure nuclei',
  steps: ['Convert images', 'Project along Z', 'Segment nuclei', 'Measure objects'].map((name) => ({
    task: { pkg_name: BUILT_IN_PACKAGE, name },
    settings: {}
  }))
};
