import { proxy, type Remote } from 'comlink';
import { autoContrast } from '$lib/imaging/contrast';
import { aggressiveContrast } from '$lib/imaging/normalisation';
import type { ChannelEdit } from '$lib/ngff/edit/request';
import { reasonOf } from '$lib/zarr/errors';
import { bookmarkOf, withBookmark, type Bookmark } from './bookmark';
import { visibleArea, type Anchor, type Camera } from './camera';
import type { ChannelView, Scene, Source, Survey, TilePlace, View } from './scene';
import type { Painter } from './tiles';
import { carryOver, firstView, same } from './view';
import type { OpenStore } from './worker/open-store';
import { startTileWorker } from './worker/start';

const NOTHING_SURVEYED: Survey = { samples: {}, ids: [], tables: [], regions: [], notes: [] };

/** What is open and how it is shown. The pixels stay in the worker. */
export class ViewerState {
  scene: Scene | undefined = $state.raw();
  view: View = $state({ z: 0, t: 0, isProjected: false, channels: [], labels: [], regions: null });
  camera: Camera | undefined = $state.raw();
  /** Undefined while the whole scene is fitted. */
  anchor: Anchor | undefined = $state.raw();
  survey: Survey = $state.raw(NOTHING_SURVEYED);
  /** Counts the times that the store has been read. */
  openings = $state(0);
  /** Counts the times that the worker has been told to draw objects differently. */
  repaints = $state(0);
  isOpening = $state(true);
  isDrawing = $state(true);
  /** Why nothing can be shown. */
  failure: string | undefined = $state();
  /** Why parts of what is on screen are missing. */
  problems: string[] = $state.raw([]);

  /** A plain copy of `view`, which can be sent to the worker. */
  readonly plainView: View = $derived($state.snapshot(this.view));

  private awaited = $state(0);
  private readonly running = startTileWorker();
  private readonly worker = this.running.worker;
  private latest = { opening: 0, survey: 0 };
  private source: Source | undefined;

  /** `start` is applied to channels and labels as they become known. */
  constructor(private readonly start: Bookmark = {}) {
    this.anchor = start.camera;
    this.running.thread.onerror = () => {
      this.failure = 'The viewer could not start. Reload the page.';
      this.isOpening = false;
    };
  }

  get store(): Remote<OpenStore> {
    return this.worker.store;
  }

  get isBusy(): boolean {
    return this.isOpening || (!!this.scene && (this.isDrawing || this.awaited > 0));
  }

  get bookmark(): Bookmark {
    return this.scene ? bookmarkOf(this.plainView, this.scene, this.anchor) : this.start;
  }

  readonly painter: Painter = {
    paint: (place, shownParts) => this.worker.render(place, this.plainView, shownParts),
    cancel: (place) => void this.store.cancel(place)
  };

  /** Without arguments, it reads the same store again. */
  async open(
    source = this.source,
    part = this.scene ? this.scene.parts?.chosen : this.start.part
  ): Promise<void> {
    if (!source) return;
    const opening = ++this.latest.opening;
    const isCurrent = (): boolean => opening === this.latest.opening;
    const isSameStore = source.name === this.source?.name;
    [this.source, this.isOpening] = [source, true];
    const onScene = proxy(
      (scene: Scene) => isCurrent() && !this.isOpening && this.adopt(scene, true)
    );
    const result = await this.worker
      .open(source, isSameStore || !this.scene ? part : undefined, onScene)
      .catch(reasonOf);
    if (!isCurrent()) return;
    [this.isOpening, this.problems] = [false, []];
    if (typeof result === 'string') {
      [this.scene, this.failure] = [undefined, result];
    } else {
      this.adopt(result, isSameStore);
      this.openings++;
    }
  }

  /** Stays busy until `work` has ended, since it may change the picture. */
  waitFor(work: Promise<unknown>): void {
    this.awaited++;
    void work.finally(() => this.awaited--);
  }

  beginDrawing(): void {
    this.latest.survey++;
    this.isDrawing = true;
  }

  /** The viewer stays busy until the survey is in, since that can add labels, ids and regions. */
  async finishDrawing(tiles: TilePlace[], problems: string[]): Promise<void> {
    const request = ++this.latest.survey;
    if (!same(problems, this.problems)) this.problems = problems;
    if (!this.camera) return;
    const { survey, scene } = await this.store.survey(
      tiles,
      this.plainView,
      visibleArea(this.camera)
    );
    if (request !== this.latest.survey || this.isOpening) return;
    const before = this.plainView;
    this.survey = survey;
    this.adopt(scene, true);
    if (same(before, this.plainView)) this.isDrawing = false;
  }

  /** From the pixels on screen. */
  autoContrast(channel: ChannelView, isAggressive: boolean): void {
    const samples = this.survey.samples[channel.key];
    if (samples?.length)
      channel.window = (isAggressive && aggressiveContrast(samples)) || autoContrast([samples]);
  }

  /** One edit for each channel, holding only what differs from the store. */
  channelEdits(names: string[]): ChannelEdit[] {
    return (this.scene?.channels ?? []).map((stored, i) => {
      const { color, window } = this.plainView.channels[i];
      return {
        key: stored.key,
        label: names[i] === stored.label ? undefined : names[i],
        color: color === stored.color ? undefined : color,
        window: stored.hasStoredWindow && same(window, stored.window) ? undefined : window
      };
    });
  }

  destroy(): void {
    this.running.thread.terminate();
  }

  private adopt(scene: Scene, isSameStore: boolean): void {
    const { scene: before, start, plainView } = this;
    if (before && same(before, scene)) return;
    const plain = firstView(scene);
    const carried = before
      ? carryOver(plainView, before, scene, isSameStore)
      : {
          ...plain,
          z: Math.min(start.z ?? plain.z, scene.planes - 1),
          t: Math.min(start.t ?? plain.t, scene.timePoints - 1),
          isProjected: start.isProjected ?? false,
          regions: start.regions ?? null
        };
    const view = withBookmark(
      carried,
      start,
      (name) => !before?.labels.includes(name) && !before?.channels.some(({ key }) => key === name)
    );
    if (!same(view, plainView)) this.view = view;
    [this.scene, this.failure] = [scene, undefined];
  }
}
