import type { SourceQuery, SourceSummary } from '$lib/contract/source-summary';
import { fieldsIn, rootField } from '$lib/forms/fields';
import { NOTHING_KNOWN, type Known, type KnownChannel } from '$lib/forms/offers';
import { sourceQueryOf } from '$lib/ui/source-watch.svelte';
import { isConverter } from '$lib/contract/manifest';
import type { StepDraft } from '../editing/step-draft.svelte';

/** What a step will convert. */
export function sourcesOf({ task, forms, body }: StepDraft): SourceQuery[] {
  return (isConverter(task.type) ? forms : [])
    .flatMap(({ key, schema }) => [...fieldsIn(rootField(schema, body[key] ?? {}), schema)])
    .flatMap(({ role, value }) => (role === 'source' && sourceQueryOf(value)) || []);
}

/** The wells and channels of sources, but for channels that are `named` already. A name in several rounds gets the round's number. */
export function factsOfSources(summaries: SourceSummary[], named: KnownChannel[]): Known {
  const isRepeated = (label: string): boolean =>
    summaries.filter(
      ({ plate, channels }) => plate && channels.some((each) => each.label === label)
    ).length > 1;
  const channels = summaries.flatMap((summary, round) =>
    summary.channels.map(({ wavelength_id, label, color }) => ({
      label: isRepeated(label) ? `${label}_${round}` : label,
      wavelengthId: wavelength_id,
      color
    }))
  );
  return {
    ...NOTHING_KNOWN,
    channels: channels.filter(
      ({ wavelengthId }) => !named.some((each) => each.wavelengthId === wavelengthId)
    ),
    wells: summaries.flatMap(({ wells, images }) =>
      [...wells, ...images].map((value) => ({ value }))
    )
  };
}
