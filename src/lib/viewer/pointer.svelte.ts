import { toScene } from './camera';
import type { Point, Position, Reading } from './scene';
import type { ViewerState } from './viewer-state.svelte';

/** A reading fetches the finest chunks, so the hand must rest first, and for longer in an overview. */
const REST_MS = { close: 30, far: 350 };
const FAR_SCALE = 1 / 8;

/** Follows the pointer, and says what lies under it. It must be made while a component starts. */
export class Pointer {
  /** On the stage, in CSS pixels. */
  at: Point | undefined = $state.raw();
  position: Position | undefined = $state.raw();
  reading: Reading | undefined = $state.raw();

  constructor(viewer: ViewerState) {
    $effect(() => {
      const { camera, plainView, openings, store } = viewer;
      if (!this.at || !camera || !viewer.scene || !openings)
        return void (this.position = this.reading = undefined);
      const point = toScene(camera, this.at);
      const isFar = camera.scale < FAR_SCALE;
      let isCurrent = true;
      // Drawing reports whatever cannot be read.
      const settle = <T>(asked: Promise<T>, take: (answer: T | undefined) => void): void =>
        void asked.catch(() => undefined).then((answer) => isCurrent && take(answer));
      settle(store.locate(point), (position) => (this.position = position));
      if (isFar) this.reading = undefined;
      const timer = setTimeout(
        () => settle(store.read(point, plainView), (reading) => (this.reading = reading)),
        REST_MS[isFar ? 'far' : 'close']
      );
      return () => {
        isCurrent = false;
        clearTimeout(timer);
      };
    });
  }
}
