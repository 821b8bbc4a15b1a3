import type { Suggestions } from '$lib/forms/context';
import { isValues } from '$lib/forms/schema';
import type { Scene } from '$lib/viewer/scene';
import type { StepDraft } from './step-draft.svelte';

const texts = (values: unknown[]): string[] => [
  ...new Set(values.filter((value) => typeof value === 'string'))
];

/** The channels and labels that the image on screen has, and those that earlier steps will give it. */
export function suggestionsFrom(earlier: StepDraft[], scene: Scene | undefined): Suggestions {
  const settings = earlier.flatMap(({ forms, args }) =>
    forms.flatMap(({ phase, schema }) =>
      Object.entries(schema.properties ?? {}).map(([key, property]) => ({
        key,
        property,
        value: args[phase]?.[key]
      }))
    )
  );
  const channels = settings.flatMap(({ key, value }) =>
    key === 'channels' && Array.isArray(value) ? value.filter(isValues) : []
  );
  const labels = settings.filter(({ property }) => property['x-creates'] === 'label');
  const shown = scene?.channels ?? [];
  return {
    channelNames: texts([
      ...shown.map(({ label }) => label),
      ...channels.map(({ label }) => label)
    ]),
    wavelengthIds: texts([
      ...shown.map(({ wavelengthId }) => wavelengthId),
      ...channels.map((each) => each.wavelength_id)
    ]),
    labels: texts([...labels.map(({ value }) => value), ...(scene?.labels ?? [])])
  };
}
