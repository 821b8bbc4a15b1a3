import account from './account';
import computing from './computing';
import datasets from './datasets';
import extensions from './extensions';
import history from './history';
import jobs from './jobs';
import oversight from './oversight';
import projects from './projects';
import tasks from './tasks';
import templates from './templates';
import users from './users';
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
  users,
  computing,
  oversight,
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
  ...users,
  ...computing,
  ...oversight,
  ...extensions
};

export type Endpoints = typeof endpoints;
export type EndpointName = keyof Endpoints;
