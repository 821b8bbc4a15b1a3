<!-- @component A decorative plate: with a dose response across its columns, or waiting to be filled. -->
<script lang="ts">
  const { filled }: { filled: boolean } = $props();

  const [ROWS, COLUMNS, PITCH] = [4, 6, 36];
  const wells = Array.from({ length: ROWS * COLUMNS }, (_, i) => ({
    row: Math.floor(i / COLUMNS),
    column: i % COLUMNS
  }));
</script>

<svg viewBox="-40 -40 260 188" aria-hidden="true" data-bs-theme="dark">
  <path d="M-14-26H198a8 8 0 0 1 8 8V126a8 8 0 0 1-8 8H-18a8 8 0 0 1-8-8V-14z" />
  {#each wells as { row, column }, i (i)}
    <circle
      cx={column * PITCH}
      cy={row * PITCH}
      r="13"
      class:filled
      fill-opacity={filled
        ? 0.08 + 0.9 / (1 + Math.exp(4.5 - 1.6 * column + 0.4 * Math.sin(i * 7)))
        : 0}
    />
  {/each}
</svg>

<style>
  svg {
    width: 100%;
    height: 208px;
    background: var(--stage);
  }
  path {
    fill: var(--surface);
    stroke: var(--line-strong);
  }
  circle {
    fill: var(--accent);
    stroke: var(--line-strong);
  }
  .filled {
    stroke: var(--accent);
    stroke-opacity: 0.5;
  }
</style>
