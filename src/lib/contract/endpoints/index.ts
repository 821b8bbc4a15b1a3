import account from './account';
import datasets from './datasets';
import extensions from './extensions';
import history from './history';
import jobs from './jobs';
import projects from './projects';
import tasks from './tasks';
import templates from './templates';
import workflows from './workflows';

export const endpointGroups = {
  account,
  projects,
  datasets,
  workflows,
  templates,
  jobs,
  history,
  tasks,
  extensions
};

export const endpoints = {
  ...account,
  ...projects,
  ...datasets,
  ...workflows,
  ...templates,
  ...jobs,
  ...history,
  ...tasks,
  ...extensions
};

export type Endpoints = typeof endpoints;
export type EndpointName = keyof Endpoints;
