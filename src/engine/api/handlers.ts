import { accountHandlers } from './account';
import { collectionHandlers } from './collection';
import { computingHandlers } from './computing';
import type { Handlers } from './context';
import { datasetHandlers } from './datasets';
import { extensionHandlers } from './extensions';
import { historyHandlers } from './history';
import { imageHandlers } from './images';
import { jobHandlers } from './jobs';
import { packageHandlers } from './packages';
import { progressHandlers } from './progress';
import { projectHandlers } from './projects';
import { sharingHandlers } from './sharing';
import { stepHandlers } from './steps';
import { submissionHandlers } from './submission';
import { taskHandlers } from './tasks';
import { templateHandlers } from './templates';
import { userGroupHandlers } from './user-groups';
import { userHandlers } from './users';
import { versionHandlers } from './versions';
import { workflowFileHandlers } from './workflow-files';
import { workflowHandlers } from './workflows';

export const handlers: Handlers = {
  ...accountHandlers,
  ...collectionHandlers,
  ...computingHandlers,
  ...datasetHandlers,
  ...extensionHandlers,
  ...historyHandlers,
  ...imageHandlers,
  ...jobHandlers,
  ...packageHandlers,
  ...progressHandlers,
  ...projectHandlers,
  ...sharingHandlers,
  ...stepHandlers,
  ...submissionHandlers,
  ...taskHandlers,
  ...templateHandlers,
  ...userGroupHandlers,
  ...userHandlers,
  ...versionHandlers,
  ...workflowFileHandlers,
  ...workflowHandlers
};
