<!-- @component Takes a plate layout from a file or the clipboard, and shows it before it is used. -->
<script lang="ts">
  import type { Layout } from '$lib/ngff/tables/conditions';
  import { wellKey } from '$lib/ngff/well-names';
  import { countOf, quoteAll } from '$lib/text/wording';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { reasonOf } from '$lib/zarr/errors';
  import type { Edits } from '../../edit/edits.svelte';
  import { parseLayout, readLayoutFile } from '../../layout/parse';
  import type { Navigation } from '../../navigation.svelte';
  import type { ScenePlate, SceneWell } from '../../scene';
  import type { Analysis } from '../analysis.svelte';
  import { fieldOfCells } from '../frame';
  import { groupBy } from '../groups';
  import GroupKey from './GroupKey.svelte';
  import WellGrid from './WellGrid.svelte';

  interface Props {
    analysis: Analysis;
    navigation: Navigation;
    edits: Edits;
    plate: ScenePlate;
  }

  const { analysis, navigation, edits, plate }: Props = $props();

  const EXAMPLE =
    'Paste cells from a spreadsheet:\n\nWell, Drug, Dose\nB03, DMSO, 0\n\nor a grid, with its row letters\nand column numbers.';

  const errors = new FormErrorHandler();
  let shown = $state(0);
  let isGuessed = $state(false);

  const keyOf = ({ row, column }: SceneWell): string =>
    wellKey(plate.rows[row].name, plate.columns[column].name);
  const imaged = $derived(new Map(plate.wells.map((well) => [keyOf(well), well])));

  /** Wells are spelt as the plate spells them, so that other programs match them too. */
  const parsed: Layout | string | undefined = $derived.by(() => {
    if (!analysis.layoutText.trim()) return undefined;
    try {
      const { wells, conditions } = parseLayout(analysis.layoutText);
      const own = wells.map(({ row, column }) => imaged.get(wellKey(row, column)));
      if (!own.some(Boolean))
        return `None of its wells is on this plate, whose wells run from ${plate.wells[0].name} to ${plate.wells.at(-1)?.name}.`;
      const spelt = own.map((well, i) =>
        well
          ? { row: plate.rows[well.row].name, column: plate.columns[well.column].name }
          : wells[i]
      );
      return { wells: spelt, conditions };
    } catch (error) {
      return reasonOf(error);
    }
  });
  const layout = $derived(typeof parsed === 'object' ? parsed : undefined);
  const condition = $derived(layout?.conditions[shown] ?? layout?.conditions[0]);
  const grouping = $derived(condition && groupBy(fieldOfCells(condition.values)));
  const lines = $derived(
    new Map(layout?.wells.map(({ row, column }, line) => [wellKey(row, column), line]))
  );
  const unnamed = $derived([...imaged.keys()].filter((key) => !lines.has(key)).length);
  const inUse = $derived(analysis.loaded?.fields.filter(({ origin }) => origin === 'layout') ?? []);

  const dropped = $derived(
    inUse
      .map(({ name }) => name)
      .filter((name) => !layout?.conditions.some((each) => each.name === name))
  );

  function cellOf(well: SceneWell): { color: string; text: string } | undefined {
    const line = lines.get(keyOf(well)) ?? -1;
    const value = condition?.values[line];
    return grouping && value != null
      ? { color: grouping.groups[grouping.members[line]].color, text: String(value) }
      : undefined;
  }

  async function open(input: HTMLInputElement): Promise<void> {
    const [file] = input.files ?? [];
    if (file)
      await errors.attempt(
        async () => ({ text: analysis.layoutText, isGuessed } = await readLayoutFile(file))
      );
    input.value = '';
  }

  async function use(chosen: Layout): Promise<void> {
    const name = condition?.name;
    if (edits.readOnly) analysis.layout = chosen;
    else if (!(await errors.attempt(() => edits.save({ kind: 'layout', ...chosen })))) return;
    Object.assign(analysis.settings, { groupBy: name, tab: 'plate' });
  }
</script>

<div class="layout">
  <div class="source">
    <textarea
      class="form-control"
      aria-label="Plate layout"
      aria-invalid={typeof parsed === 'string'}
      wrap="off"
      spellcheck="false"
      placeholder={EXAMPLE}
      bind:value={analysis.layoutText}></textarea>
    <div class="d-flex gap-2">
      <label class="btn btn-quiet btn-sm">
        Open a CSV file
        <input
          type="file"
          class="visually-hidden"
          accept=".csv,.tsv,.txt,text/*"
          onchange={({ currentTarget }) => open(currentTarget)}
        />
      </label>
      <button
        class="btn btn-primary btn-sm"
        disabled={!layout || errors.busy}
        onclick={() => layout && use(layout)}
      >
        {edits.readOnly ? 'Use without saving' : 'Save layout'}
      </button>
    </div>
  </div>
  <div class="result">
    <ErrorAlert error={errors.alert} />
    {#if isGuessed}
      <p class="muted small m-0">
        Read as Windows-1252. If letters look wrong, save the file as “CSV UTF-8”.
      </p>
    {/if}
    {#if typeof parsed === 'string'}
      <div class="notice notice-error" role="alert">{parsed}</div>
    {:else if layout && grouping}
      <div class="plot-controls">
        <select
          class="form-select form-select-sm w-auto"
          aria-label="Condition shown"
          bind:value={shown}
        >
          {#each layout.conditions as { name }, i (i)}<option value={i}>{name}</option>{/each}
        </select>
        <span class="muted small" role="status">
          {countOf(lines.size, 'well')}.{unnamed > 0
            ? ` It leaves out ${countOf(unnamed, 'imaged well')}.`
            : ''}
        </span>
      </div>
      {#if dropped.length > 0 && !edits.readOnly}
        <div class="notice notice-warning py-1">
          It lacks {quoteAll(dropped)}, and replaces any layout that was saved here.
        </div>
      {/if}
      <GroupKey groups={grouping.groups} />
      <div class="d-flex flex-fill">
        <WellGrid name="Layout" {plate} {cellOf} onchoose={({ name }) => navigation.toWell(name)} />
      </div>
    {:else}
      <p class="muted m-0">
        A layout says what is in each well. Plots can then be grouped by it, and exports carry it.
        {#if inUse.length > 0}This plate has: {inUse.map(({ name }) => name).join(', ')}. Saving
          replaces the layout that was saved before.{/if}
      </p>
    {/if}
  </div>
</div>

<style>
  .layout {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(230px, 1fr) minmax(0, 2fr);
    gap: var(--space-4);
    min-height: 0;
  }
  .source,
  .result {
    display: flex;
    flex-direction: column;
    gap: var(--space-2);
    min-height: 0;
  }
  textarea {
    flex: 1;
    font-size: var(--text-small);
    resize: none;
    tab-size: 12;
  }
  label {
    position: relative;
  }
  label:focus-within {
    outline: 2px solid var(--accent);
  }
</style>
