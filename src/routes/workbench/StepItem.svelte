<!-- @component A step in the list, with its state and its progress. -->
<script lang="ts">
  import type { HTMLAnchorAttributes } from 'svelte/elements';
  import type { Finding } from '$lib/contract/rehearsal';
  import { countOf } from '$lib/text/wording';
  import type { StepState } from './running/step-state';

  interface Props extends HTMLAnchorAttributes {
    number: number;
    name: string;
    state: StepState;
    findings: Finding[];
  }

  const { number, name, state, findings, ...attributes }: Props = $props();

  const errors = $derived(findings.filter(({ severity }) => severity === 'error').length);

  const ICONS: Partial<Record<StepState['kind'], string>> = {
    outdated: 'arrow-repeat',
    done: 'check-lg',
    warning: 'exclamation-lg',
    failed: 'x-lg'
  };
</script>

<a class="step-row {state.kind}" {...attributes}>
  <span class="step-marker" aria-hidden="true">
    {#if ICONS[state.kind]}<i class="bi bi-{ICONS[state.kind]}"></i>{:else}{number}{/if}
  </span>
  <span class="words">
    <b title={name}>{name}</b>
    <span class="state small">{state.text}</span>
    {#if findings.length > 0 && !['running', 'waiting', 'failed'].includes(state.kind)}
      <span
        class="small"
        style:color="var(--{errors > 0 ? 'danger' : 'warning'})"
        title={findings[0].message}
      >
        {errors > 0
          ? `${countOf(errors, 'mistake')} to mend`
          : `${countOf(findings.length, 'thing')} to check`}
      </span>
    {/if}
    {#if state.fraction !== undefined}
      <span
        class="bar"
        role="progressbar"
        aria-label="Progress"
        aria-valuenow={Math.round(100 * state.fraction)}
      >
        <span style:width="{100 * state.fraction}%"></span>
      </span>
    {/if}
  </span>
</a>

<style>
  a {
    --tone: var(--muted);
  }
  .running,
  .done {
    --tone: var(--accent);
  }
  .incomplete,
  .warning {
    --tone: var(--warning);
  }
  .failed {
    --tone: var(--danger);
  }
  :is(.done, .warning, .failed) .step-marker {
    border: 0;
    background: var(--tone);
    color: var(--surface);
    font-size: 14px;
  }
  .words {
    position: relative;
    display: grid;
    flex: 1;
    min-width: 0;
  }
  b {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
    font-weight: 580;
    overflow-wrap: anywhere;
  }
  .state {
    color: var(--tone);
    font-variant-numeric: tabular-nums;
  }
  .done .state {
    color: var(--muted);
  }
  .bar {
    position: absolute;
    inset: auto 0 -5px;
    display: flex;
    height: 3px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--line);
  }
  .bar span {
    min-width: 4%;
    background: var(--accent);
    transition: width 0.2s;
  }
</style>
