import { proxy, type Remote } from 'comlink';
import { untrack } from 'svelte';
import { layoutTable, type Layout } from '$lib/ngff/tables/conditions';
import { Latest } from '$lib/ui/latest.svelte';
import { reasonOf } from '$lib/zarr/errors';
import { toScene } from '../camera';
import type { Point } from '../scene';
import type { ViewerState } from '../viewer-state.svelte';
import type { Crop } from '../worker/crops';
import type { LoadedTable } from '../worker/measuring';
import type { TableChoice } from '../worker/plate-tables';
import type { Explorer, ObjectRow, WellQuery, WellValue } from './explorer';
import type { FieldInfo } from './frame';
import type { Legend } from './object-looks';
import type { Filter, MeasureSettings, ObjectRef, Sort } from './settings';

/** Gives the same object until its contents change, so that other settings do not disturb its readers. */
function steady<T>(compute: () => T): () => T {
  const text = $derived(JSON.stringify({ value: compute() }));
  const value: T = $derived(JSON.parse(text).value);
  return () => value;
}

/** The table that is being explored and what is selected in it. It must be made while a component starts. */
export class Analysis {
  settings: MeasureSettings = $state({});
  /** One that is used without being saved. */
  layout: Layout | undefined = $state.raw();
  /** What has been pasted as a layout, which outlives its tab. */
  layoutText = $state('');
  choices: TableChoice[] | undefined = $state.raw();
  /** The name of the table that is loaded, or loading. */
  chosen: string | undefined = $state();
  loaded: LoadedTable | undefined = $state.raw();
  /** The wells that have come in while the table loads. */
  arrived: WellValue[] = $state.raw([]);
  failure: string | undefined = $state();
  legend: Legend | undefined = $state.raw();
  pickedCrop: Crop | undefined = $state.raw();

  readonly plain: MeasureSettings = $derived($state.snapshot(this.settings));
  readonly features: FieldInfo[] = $derived(
    this.loaded?.fields.filter(({ origin, kind }) => origin === 'table' && kind !== 'text') ?? []
  );

  private readonly steady = {
    query: steady(() => {
      const { statistic = 'count', filters, groupBy, isLogX, isLogY, x, y } = this.plain;
      const names = this.features.map(({ name }) => name);
      const known = (name = ''): string | undefined =>
        !this.loaded || names.includes(name) ? name : undefined;
      const brightness = names.find((name) => /intensity_mean|mean_intensity/.test(name));
      const axes = { x: known(x) ?? names[0], y: known(y) ?? brightness ?? names[1] ?? names[0] };
      return { statistic, filters, groupBy, isLogX, isLogY, ...axes };
    }),
    filters: steady(() => this.plain.filters ?? []),
    sort: steady(() => this.plain.sort),
    picked: steady(() => this.plain.picked)
  };
  private readonly answers: {
    selected: Latest<number | undefined>;
    picked: Latest<ObjectRow | undefined>;
  };

  constructor(
    readonly viewer: ViewerState,
    start: MeasureSettings = {}
  ) {
    this.settings = start;
    this.answers = {
      selected: new Latest(() => this.loaded && this.explorer.countSelected(this.filters)),
      picked: new Latest(() => this.loaded && this.picked && this.explorer.find(this.picked))
    };
    const isNeeded = $derived(!!(this.plain.tab || this.plain.colorBy));
    const table = $derived(this.plain.table);
    $effect(() => {
      const [{ openings }, { layout }, name] = [viewer, this, table];
      let isCurrent = true;
      if (isNeeded && openings) {
        const loading = untrack(() => this.load(name, layout, () => isCurrent));
        untrack(() =>
          viewer.waitFor(loading.catch((error) => isCurrent && (this.failure = reasonOf(error))))
        );
      }
      return () => {
        isCurrent = false;
        this.loaded = this.legend = this.failure = undefined;
      };
    });

    // A selection shows only beside the panel that explains it.
    const painted = $derived.by(() => {
      const { colorBy, range, filters, picked, tab } = this.plain;
      return JSON.stringify(this.loaded ? { colorBy, range, ...(tab && { filters, picked }) } : {});
    });
    let hasPainted = false;
    $effect(() => {
      const [settings, isPlain] = [JSON.parse(painted), painted === '{}'];
      if (isPlain && !hasPainted) return;
      hasPainted = !isPlain;
      untrack(() => viewer.waitFor(this.paint(settings)));
    });
  }

  get query(): WellQuery {
    return this.steady.query();
  }

  get filters(): Filter[] {
    return this.steady.filters();
  }

  get sort(): Sort {
    return this.steady.sort();
  }

  get picked(): ObjectRef | undefined {
    return this.steady.picked();
  }

  /** How many rows pass the filters. It is undefined while none applies. */
  get selected(): number | undefined {
    return this.answers.selected.value;
  }

  get pickedRow(): ObjectRow | undefined {
    return this.picked && this.answers.picked.value;
  }

  get explorer(): Remote<Explorer> {
    return this.viewer.store.measuring.explorer;
  }

  toggle(): void {
    this.settings.tab = this.settings.tab
      ? undefined
      : this.viewer.scene?.plate
        ? 'plate'
        : 'histogram';
  }

  /** What was chosen in one table means nothing in another. */
  chooseTable(table: string): void {
    if (this.settings.colorBy) this.colorBy(undefined);
    this.chosen = table;
    this.settings = { table, tab: this.settings.tab };
  }

  colorBy(field: string | undefined): void {
    Object.assign(this.settings, { colorBy: field, range: undefined, table: this.loaded?.name });
    const label = this.viewer.view.labels.find(({ name }) => name === this.loaded?.label);
    if (label)
      Object.assign(label, field ? { style: 'fill', visible: true } : { style: 'outline' });
  }

  ruleOf(field: string | undefined): string {
    return this.filters.find((filter) => filter.field === field)?.rule ?? '';
  }

  /** An empty rule removes the field's filter. */
  setRule(field: string | undefined, rule: string): void {
    const others = this.filters.filter((filter) => filter.field !== field);
    const filters = field !== undefined && rule.trim() ? [...others, { field, rule }] : others;
    this.settings.filters = filters.length > 0 ? filters : undefined;
  }

  pick({ image, id }: ObjectRef): void {
    this.settings.picked = { image, id };
  }

  /** Picks the object under a click on the image, and tells whether there was one. */
  async pickAt(onScreen: Point): Promise<boolean> {
    const { camera, plainView, store } = this.viewer;
    if (!this.settings.tab || !this.loaded || !camera) return false;
    // Drawing reports whatever cannot be read.
    const found = await store.measuring
      .objectAt(toScene(camera, onScreen), plainView)
      .catch(() => undefined);
    this.settings.picked = found;
    return !!found;
  }

  private async load(
    name: string | undefined,
    layout: Layout | undefined,
    isCurrent: () => boolean
  ): Promise<void> {
    const { measuring } = this.viewer.store;
    this.arrived = [];
    const choices = await measuring.listTables();
    if (!isCurrent()) return;
    this.choices = choices;
    const choice =
      choices.find((each) => each.name === name) ??
      choices.find(({ type }) => type === 'feature_table') ??
      choices.find(({ type }) => !type?.endsWith('roi_table') && type !== 'condition_table');
    this.chosen = choice?.name;
    if (!choice) return;
    const onWells = proxy(
      (wells: WellValue[]) => void (isCurrent() && (this.arrived = [...this.arrived, ...wells]))
    );
    const loaded = await measuring.load(choice, layout && layoutTable(layout), this.query, onWells);
    const all = await measuring.listTables();
    if (!isCurrent()) return;
    [this.loaded, this.choices] = [loaded, all];
    const { colorBy } = this.settings;
    if (colorBy && !loaded?.fields.some((field) => field.name === colorBy)) this.colorBy(undefined);
  }

  private async paint(settings: MeasureSettings): Promise<void> {
    this.legend = await this.viewer.store.measuring.paint(settings);
    this.viewer.repaints++;
  }
}
