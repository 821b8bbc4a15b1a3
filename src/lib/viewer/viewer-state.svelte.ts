import { wrap } from 'comlink';
import type { ChannelEdit } from '$lib/ngff/channel-edits';
import { reasonOf } from '$lib/zarr/errors';
import type { ChannelView, Reading, Scene, SceneChannel, Source, TilePlace, View } from './scene';
import { startTileWorker } from './worker/start';
import type { TileWorker } from './worker/tile.worker';

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function storedView({ key, active, color, window }: SceneChannel): ChannelView {
  return { key, visible: active, color, window: { ...window } };
}

/** What is open and how it is shown. The pixels stay in the worker. */
export class ViewerState {
  scene: Scene | undefined = $state.raw();
  view: View = $state({ z: 0, t: 0, channels: [], labels: [] });
  isOpening = $state(true);
  /** Why nothing can be shown. */
  failure: string | undefined = $state();
  /** Why parts are missing. */
  problems: string[] = $state([]);
  reading: Reading | undefined = $state.raw();

  private readonly thread = startTileWorker();
  private readonly worker = wrap<TileWorker>(this.thread);
  private latest = { opening: 0, reading: 0 };

  constructor() {
    this.thread.onerror = () => {
      this.failure = 'The viewer could not start. Reload the page.';
      this.isOpening = false;
    };
  }

  /** Opening again keeps the user's adjustments, except to channels that changed in the store. */
  async open(source: Source, acquisition = this.scene?.acquisition): Promise<void> {
    const opening = ++this.latest.opening;
    this.isOpening = true;
    const result = await this.worker.open({ ...source }, acquisition).catch(reasonOf);
    if (opening !== this.latest.opening) return;
    this.isOpening = false;
    this.reading = undefined;
    if (typeof result === 'string') {
      [this.scene, this.failure, this.problems] = [undefined, result, []];
    } else {
      this.view = this.viewOf(result);
      [this.scene, this.failure, this.problems] = [result, undefined, result.problems];
    }
  }

  async paintTile(place: TilePlace): Promise<ImageBitmap> {
    const { bitmap, problems } = await this.worker.render(place, $state.snapshot(this.view));
    this.problems.push(...problems.filter((problem) => !this.problems.includes(problem)));
    return bitmap;
  }

  async readAt(point: { x: number; y: number } | undefined): Promise<void> {
    const request = ++this.latest.reading;
    // Drawing reports a chunk that cannot be read.
    const reading =
      point &&
      (await this.worker.read(point.x, point.y, $state.snapshot(this.view)).catch(() => undefined));
    if (request === this.latest.reading) this.reading = reading;
  }

  async autoContrast(channel: ChannelView): Promise<void> {
    channel.window = await this.worker.autoWindow(channel.key, this.view.t, this.view.z);
  }

  /** One edit for each channel, holding only what differs from the store. */
  channelEdits(names: string[]): ChannelEdit[] {
    return (this.scene?.channels ?? []).map((stored, i) => {
      const { color, window } = $state.snapshot(this.view.channels[i]);
      return {
        key: stored.key,
        label: names[i] === stored.label ? undefined : names[i],
        color: color === stored.color ? undefined : color,
        window: stored.hasStoredWindow && same(window, stored.window) ? undefined : window
      };
    });
  }

  destroy(): void {
    this.thread.terminate();
  }

  private viewOf(scene: Scene): View {
    const { scene: before, view } = this;
    return {
      z: before?.planes === scene.planes ? view.z : scene.planes >> 1,
      t: Math.min(view.t, scene.timePoints - 1),
      channels: scene.channels.map((channel) => {
        const index = before?.channels.findIndex((other) => same(other, channel)) ?? -1;
        return index < 0 ? storedView(channel) : view.channels[index];
      }),
      labels: scene.labels.map(
        (name) =>
          view.labels.find((label) => label.name === name) ?? {
            name,
            visible: true,
            style: 'outline',
            opacity: 1
          }
      )
    };
  }
}
