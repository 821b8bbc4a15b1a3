<!-- @component What a save would change. -->
<script lang="ts">
  import type { Preview } from '$lib/ngff/edit/request';
  import { countOf, quoteAll } from '$lib/text/wording';
  import type { Mention } from './edits.svelte';
  import StepWarning from './StepWarning.svelte';

  interface Props {
    preview: Preview;
    mentions: Mention[];
    rescales: boolean;
    onrescale: (rescales: boolean) => void;
  }

  const { preview, mentions, rescales, onrescale }: Props = $props();

  const staleNames = (holdsRegions: boolean): string =>
    quoteAll(
      preview.stale.filter((table) => table.holdsRegions === holdsRegions).map(({ name }) => name)
    );
</script>

{#snippet value(text: string)}
  {#if /^#[0-9A-F]{6}$/.test(text)}<i style:background={text}></i>{/if}{text || 'none'}
{/snippet}

<ul aria-label="Changes">
  {#each preview.differences as { subject, from, to, images }, i (i)}
    <li>
      <span class="muted">{subject}</span>
      <span class="muted text-end">{countOf(images, 'image')}</span>
      <span class="change">{@render value(from)} → <b>{@render value(to)}</b></span>
    </li>
  {:else}
    <li>Nothing would change.</li>
  {/each}
</ul>
<StepWarning {mentions} />
{#if staleNames(true)}
  <div class="notice notice-warning d-block">
    The regions in {staleNames(true)} are in µm, and would no longer fit the pixels.
    <label class="panel-check mt-1">
      <input
        type="checkbox"
        class="form-check-input"
        checked={rescales}
        onchange={({ currentTarget }) => onrescale(currentTarget.checked)}
      />
      Rescale the ROI tables
    </label>
  </div>
{/if}
{#if staleNames(false)}
  <div class="notice notice-warning">
    The sizes and positions in {staleNames(false)} were measured with the old pixel size. Measure again.
  </div>
{/if}
{#each preview.notes as note (note)}<div class="notice notice-warning">{note}</div>{/each}

<style>
  ul {
    margin: 0;
    padding: 0;
    font-size: 13px;
  }
  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    padding: 6px 0;
    border-bottom: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
  .change {
    grid-column: 1 / -1;
  }
  i {
    display: inline-block;
    width: 10px;
    height: 10px;
    margin-right: var(--space-1);
    border-radius: 50%;
  }
</style>
