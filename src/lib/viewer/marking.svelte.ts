import { Latest } from '$lib/ui/latest.svelte';
import { placeInWell, pointOf, toScene, type PlaceInWell } from './camera';
import { objectName } from './format';
import type { Point } from './scene';
import type { ViewerState } from './viewer-state.svelte';

/** The object that was clicked, which needs no measurements. It must be made while a component starts. */
export class Marking {
  place: PlaceInWell | undefined = $state.raw();
  private readonly found: Latest<(Point & { name: string }) | undefined>;

  constructor(
    private readonly viewer: ViewerState,
    start: PlaceInWell | undefined
  ) {
    this.place = start;
    this.found = new Latest(() => {
      const point = this.place && viewer.scene && pointOf(this.place, viewer.scene);
      return point && viewer.openings ? this.objectAt(point) : Promise.resolve(undefined);
    });
  }

  get shown(): (Point & { name: string }) | undefined {
    return this.found.value;
  }

  /** A click beside all objects takes the mark away. */
  async markAt(onScreen: Point): Promise<void> {
    const { camera, scene } = this.viewer;
    const object = camera && (await this.objectAt(toScene(camera, onScreen)));
    this.place = object && scene && placeInWell(object, scene);
  }

  private async objectAt(point: Point): Promise<(Point & { name: string }) | undefined> {
    const { store, plainView } = this.viewer;
    // Drawing reports whatever cannot be read.
    const [object] = await store.objectsAt(point, plainView).catch(() => []);
    return object && { ...point, name: objectName(object.label, object.id) };
  }
}
