<script lang="ts">
  import type { PreviewRequest } from '$lib/contract/rehearsal';
  import FieldCanvas from './FieldCanvas.svelte';
  import type { Look } from './look.svelte';
  import { Trial } from './trial.svelte';
  import { tallyOf } from './wording';

  interface Props {
    request: PreviewRequest | undefined;
    revision: string;
    look: Look;
    name: string;
    isCurrent: boolean;
    onadopt: () => void;
  }

  const { request, revision, look, name, isCurrent, onadopt }: Props = $props();

  const trial = new Trial(
    () => request,
    () => revision
  );
</script>

<button
  aria-label="Use {name}"
  aria-pressed={isCurrent}
  title={trial.answer?.failure?.message}
  onclick={onadopt}
>
  <span class="picture"><FieldCanvas {trial} {look} label={name} isThumbnail /></span>
  <b class="text-truncate">{name}</b>
  <span class="muted text-truncate">{tallyOf(trial) || '\u00a0'}</span>
</button>

<style>
  button {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    padding: 0 0 2px;
    overflow: hidden;
    border: 2px solid var(--line);
    border-radius: var(--radius);
    background: none;
    color: inherit;
    font-size: 12px;
    font-variant-numeric: tabular-nums;
    line-height: 1.3;
  }
  button:hover {
    border-color: var(--line-strong);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent);
  }
  .picture {
    height: clamp(72px, 13vh, 200px);
    margin-bottom: 2px;
  }
  b {
    font-weight: 620;
  }
</style>
