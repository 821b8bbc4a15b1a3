<!-- @component One step of a job, with the settings that it had then. -->
<script lang="ts">
  import { PHASES } from '$lib/contract/manifest';
  import { stepSettings, type Run } from '$lib/contract/replies';
  import { isChanged } from '$lib/forms/changes';
  import { withDefaults } from '$lib/forms/defaults';
  import { fieldsIn, rootField } from '$lib/forms/fields';
  import { isValues, memberOf } from '$lib/forms/schema';
  import { taskForm } from '$lib/forms/task-form';
  import { describeValue } from '$lib/forms/wording';
  import { downloadJson } from '$lib/ui/json-files';
  import StatusMark from '$lib/ui/StatusMark.svelte';

  const { run, isStopped }: { run: Run; isStopped: boolean } = $props();

  const dump = $derived(run.workflowtask_dump);
  const settings = $derived(stepSettings.partial().safeParse(dump).data ?? {});
  const taskName = $derived(String(memberOf(dump.task, 'name') ?? 'Step'));
  const title = $derived(settings.alias ?? taskName);
  const status = $derived(
    run.num_submitted_units > 0
      ? 'submitted'
      : run.num_failed_units > 0 || run.num_done_units === 0
        ? 'failed'
        : 'done'
  );

  const isGroup = (value: unknown): boolean =>
    (isValues(value) || Array.isArray(value)) && Object.keys(value).length > 0;
  const rows = $derived(
    PHASES.flatMap((phase) => {
      const { schema } = taskForm(run[`args_schema_${phase}`]);
      return [
        ...fieldsIn(
          rootField(schema, withDefaults(schema, schema, settings[`args_${phase}`] ?? {})),
          schema
        )
      ].flatMap((field) => {
        const tag =
          field.schema.discriminator &&
          memberOf(field.value, field.schema.discriminator.propertyName);
        const value = tag ?? field.value;
        if (value === undefined || isGroup(value)) return [];
        const text =
          typeof value === 'string' ? value : Array.isArray(value) ? 'none' : describeValue(value);
        return {
          name: field.trail.join(' › '),
          text: [text, field.schema['x-unit']].join(' '),
          isOwn: field.standard?.value != null && isChanged(field, schema)
        };
      });
    })
  );

  function exportSettings(): void {
    const { args_non_parallel = null, args_parallel = null } = settings;
    downloadJson(`${title} settings`, { args_non_parallel, args_parallel });
  }
</script>

<section class="sheet" aria-label={title}>
  <header class="d-flex align-items-baseline gap-2 p-3">
    <h3>{Number(dump.order) + 1}. {title}</h3>
    <span class="muted small me-auto">
      {title === taskName ? '' : taskName}
      {memberOf(dump.task, 'version') ?? run.version}
    </span>
    <button
      class="link-button small me-2"
      aria-label="Export settings of {title}"
      onclick={exportSettings}
    >
      Export settings
    </button>
    <StatusMark
      status={isStopped && status === 'failed' ? 'stopped' : status}
      hasWarnings={run.num_units_with_warnings > 0}
    />
  </header>
  <dl class="facts px-3 pb-3">
    {#each rows as { name, text, isOwn }, index (index)}
      <dt>{name}</dt>
      <dd>
        {text}{#if isOwn}<span class="chip ms-2">not the default</span>{/if}
      </dd>
    {:else}
      <dt>Settings</dt>
      <dd>The task's defaults</dd>
    {/each}
  </dl>
</section>
