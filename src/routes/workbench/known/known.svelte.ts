import { filterChoices } from '$lib/contract/images';
import { NOTHING_KNOWN, type Known } from '$lib/forms/offers';
import { Latest } from '$lib/ui/latest.svelte';
import type { StepDraft } from '../editing/step-draft.svelte';
import type { ExpectedImage } from '../running/forecast';
import { factsOf, samplesOf } from './image-facts';
import { productsOf } from './products';

interface Situation {
  earlier: StepDraft[];
  /** Those that the step will get. */
  images: ExpectedImage[];
  /** Changes when the images' metadata may have. */
  revision: string;
}

function joined(parts: Known[]): Known {
  const all = <Key extends keyof Known>(key: Key): Known[Key] =>
    parts.flatMap((part): unknown[] => part[key]) as Known[Key];
  return {
    channels: all('channels'),
    labels: all('labels'),
    tables: all('tables'),
    levels: all('levels'),
    wells: all('wells')
  };
}

/** What a step's form can offer: what its images have, and then what earlier steps will give them. */
export function watchKnown(situation: Situation): { readonly current: Known } {
  // As text, so that typing, which makes a new forecast of the same images, reads nothing again.
  const samples = $derived(JSON.stringify([samplesOf(situation.images), situation.revision]));
  const facts = new Latest(() =>
    Promise.all((JSON.parse(samples)[0] as ExpectedImage[]).map(factsOf))
  );
  const products = $derived(
    situation.earlier.flatMap(({ task, forms, body }, index) =>
      forms
        .filter(({ tab }) => tab === 'settings')
        .map(({ key, schema }) =>
          productsOf(task, schema, body[key] ?? {}, `from step ${index + 1}`)
        )
    )
  );
  const wells = $derived(
    (filterChoices(situation.images).attributes.well ?? []).map((well) => ({ value: String(well) }))
  );
  const current = $derived(
    joined([...(facts.value ?? []), ...products, { ...NOTHING_KNOWN, wells }])
  );
  return {
    get current() {
      return current;
    }
  };
}
