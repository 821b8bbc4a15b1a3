import type { Bookmark } from '$lib/viewer/bookmark';

export interface WorkbenchPlace {
  project: number;
  workflow?: number;
  dataset?: number;
  /** A step's id, or a pane that takes its place. */
  step?: number | 'add' | 'run' | 'share';
  /** Where a new step goes, counted from 0. */
  at?: number;
  tab?: string;
  /** Opens the drawer: `job`, an image's path, or empty for the log that most needs a look. */
  log?: string;
  preview?: 'on';
}

function addressWith(path: string, parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
  return search.size > 0 ? `${path}?${search}` : path;
}

export const workbenchAddress = (place: WorkbenchPlace): string => addressWith('/workbench', place);

export interface JobFilters {
  project?: number;
  workflow?: number;
  status?: string;
  page?: number;
}

export const jobsAddress = (filters: JobFilters = {}): string => addressWith('/jobs', filters);

export const jobAddress = (id: number): string => `/jobs/${id}`;

export const projectAddress = (id: number): string => `/projects/${id}`;

export const datasetAddress = (project: number, id: number): string =>
  `/projects/${project}/datasets/${id}`;

export function viewerAddress(source: string, bookmark: Bookmark = {}): string {
  const view = JSON.stringify(bookmark);
  return `/view?${new URLSearchParams(view === '{}' ? { source } : { source, view })}`;
}
