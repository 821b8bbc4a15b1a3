import type { Rectangle } from '$lib/imaging/plane';
import { freeName } from '$lib/text/names';
import { reasonOf } from '$lib/zarr/errors';
import type { DrawnBox } from '../scene';
import type { ViewerState } from '../viewer-state.svelte';

/** Regions that have been drawn and not yet saved. */
export class Sketch {
  /** The next drag on the image draws a box. */
  isDrawing = $state(false);
  regions: (DrawnBox & { name: string })[] = $state([]);
  problem: string | undefined = $state();

  constructor(private readonly viewer: ViewerState) {}

  /** `area` is in the scene. */
  async add(area: Rectangle): Promise<void> {
    const drawn = await this.viewer.store.boxUnder(area).catch(reasonOf);
    this.problem = typeof drawn === 'string' ? drawn : undefined;
    if (typeof drawn === 'string') return;
    const name = freeName('Region', [...this.regions, ...this.viewer.survey.regions]);
    this.regions.push({ ...drawn, name });
    this.isDrawing = false;
  }
}
