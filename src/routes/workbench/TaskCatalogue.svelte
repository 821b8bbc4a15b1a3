<script lang="ts">
  import type { SlimTask } from '$lib/contract/resources';

  interface Props {
    tasks: SlimTask[];
    isFirst: boolean;
    onchoose: (taskId: number) => Promise<void>;
  }

  const { tasks, isFirst, onchoose }: Props = $props();

  const ICONS: Record<string, string | undefined> = {
    Conversion: 'box-arrow-in-right',
    'Image processing': 'layers',
    Segmentation: 'bounding-box-circles',
    Measurement: 'rulers'
  };

  let isAdding = false;

  async function choose(taskId: number): Promise<void> {
    // A double click must not add the step twice.
    if (isAdding) return;
    isAdding = true;
    await onchoose(taskId).finally(() => (isAdding = false));
  }
</script>

<header>
  <h2>Add a step</h2>
  <p class="muted small mt-2 mb-0">
    {isFirst
      ? 'Most workflows start by converting the images from the microscope.'
      : 'It goes at the end. You can move it afterwards.'}
  </p>
</header>

<ul class="list-unstyled d-grid gap-2 m-0" aria-label="Tasks">
  {#each tasks as { id, name, category, docs_info } (id)}
    <li>
      <button
        class="sheet"
        aria-label={name}
        aria-describedby="task-{id}"
        onclick={() => choose(id)}
      >
        <i class="bi bi-{ICONS[category ?? ''] ?? 'puzzle'} icon-tile" aria-hidden="true"></i>
        <span>
          <b>{name}</b>
          <span id="task-{id}" class="muted small">{docs_info}</span>
        </span>
      </button>
    </li>
  {:else}
    <li class="muted">
      No tasks are installed. Ask the server's administrator to add a task package.
    </li>
  {/each}
</ul>

<style>
  button {
    display: flex;
    gap: var(--space-3);
    width: 100%;
    padding: var(--space-3);
    color: inherit;
    text-align: left;
  }
  button:hover {
    border-color: var(--accent);
  }
  b {
    font-weight: 600;
  }
  .small {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 4;
    line-clamp: 4;
  }
</style>
