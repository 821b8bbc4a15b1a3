import { filterChoices } from '$lib/contract/images';
import { NOTHING_KNOWN, type Known } from '$lib/forms/offers';
import { productsOf } from '$lib/forms/products';
import { Latest } from '$lib/ui/latest.svelte';
import { watchSources } from '$lib/ui/source-watch.svelte';
import type { StepDraft } from '../editing/step-draft.svelte';
import type { ExpectedImage } from '../running/forecast';
import { factsOf, samplesOf } from './image-facts';
import { factsOfSources, sourcesOf } from './source-facts';

interface Situation {
  step: StepDraft;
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

/** What a step's form can offer: what its images have, and then what earlier steps and their sources will give them. */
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
  // Images that exist say more than their source does.
  const converting = $derived(
    situation.images.length > 0 ? [situation.step] : [...situation.earlier, situation.step]
  );
  const sources = watchSources(() => converting.flatMap(sourcesOf));
  const found = $derived(
    factsOfSources(
      sources.answers?.flatMap(({ summary }) => summary ?? []) ?? [],
      joined(products).channels
    )
  );
  const current = $derived(
    joined([...(facts.value ?? []), ...products, { ...NOTHING_KNOWN, wells }, found])
  );
  return {
    get current() {
      return current;
    }
  };
}
