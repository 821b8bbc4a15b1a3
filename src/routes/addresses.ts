import type { Bookmark } from '$lib/viewer/bookmark';

export interface WorkbenchPlace {
  project: number;
  workflow?: number;
  dataset?: number;
  /** A step's id, or `add` for the list of tasks. */
  step?: number | 'add';
}

export function workbenchAddress(place: WorkbenchPlace): string {
  const given = Object.entries(place).filter(([, value]) => value !== undefined);
  return `/workbench?${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}`;
}

export const projectAddress = (id: number): string => `/projects/${id}`;

export const datasetAddress = (project: number, id: number): string =>
  `/projects/${project}/datasets/${id}`;

export function viewerAddress(source: string, bookmark: Bookmark = {}): string {
  const view = JSON.stringify(bookmark);
  return `/view?${new URLSearchParams(view === '{}' ? { source } : { source, view })}`;
}
