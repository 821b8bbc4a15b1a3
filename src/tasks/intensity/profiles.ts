import { z } from 'zod';
import type { IntensityStep } from '$lib/imaging/intensity-steps';
import { USUAL_SEARCH } from '$lib/imaging/normalisation';
import { quoteAll } from '$lib/text/wording';
import { discriminatorOf, variant } from '../protocol/variants';

const MOST_STEPS = 100;

const name = z.string().trim().min(1).meta({ title: 'Name' });
const advanced = (title: string, description: string): object => ({
  title,
  description,
  'x-advanced': true
});

const output = {
  output_lower: z.number().default(0).meta({ title: 'Output from' }),
  output_upper: z.number().default(1).meta({ title: 'Output to' })
};

const stance = {
  stance: z
    .enum(['standard', 'aggressive'])
    .default('standard')
    .meta({
      title: 'Stance',
      description:
        'Standard spans all values. Aggressive spans the body of the histogram, and clips outliers.',
      'x-labels': ['Standard', 'Aggressive']
    }),
  steps: z
    .int()
    .min(1)
    .max(1e7)
    .default(USUAL_SEARCH.steps)
    .meta({ ...advanced('Bars', 'Of the histogram.') }),
  threshold: z
    .number()
    .min(0)
    .max(1)
    .default(USUAL_SEARCH.threshold)
    .meta({ ...advanced('Height that counts', 'As a share of the tallest bar.') }),
  repetitions: z
    .int()
    .min(0)
    .default(USUAL_SEARCH.repetitions)
    .meta({
      ...advanced('Bars needed', 'Fewer such bars together are a spike, and not the body.')
    }),
  search_width: z
    .int()
    .min(1)
    .default(USUAL_SEARCH.search_width)
    .meta({ ...advanced('Search width', 'How many neighbouring bars are searched for them.') }),
  backlash: z
    .int()
    .min(0)
    .default(USUAL_SEARCH.backlash)
    .meta({ ...advanced('Backlash', 'Each bound is moved out by this many bars.') })
};

const amount = { amount: z.number().meta({ title: 'Amount' }) };

const KINDS = [
  variant('normalise', 'Normalise', { name, ...stance }),
  variant('normalise_about_centre', 'Normalise about a centre', {
    name,
    centre: z
      .number()
      .default(0)
      .meta({ title: 'Centre', description: 'It goes to the middle of the output.' }),
    independent: z.boolean().default(false).meta({ title: 'Scale each side by itself' }),
    ...output,
    ...stance
  }),
  variant('rescale', 'Rescale', { name, ...output }),
  variant('clip', 'Clip', {
    name,
    lower: z.number().optional().meta({ title: 'Lower bound' }),
    upper: z.number().optional().meta({ title: 'Upper bound' })
  }),
  variant('add', 'Add', { name, ...amount }),
  variant('multiply', 'Multiply', { name, ...amount }),
  variant('exponent', 'Raise to a power', { name, ...amount }),
  variant('absolute_value', 'Absolute value', { name }),
  variant('collection', 'Several in turn', {
    name,
    profiles: z
      .array(name.meta({ title: 'Profile' }))
      .min(1)
      .meta({ title: 'Profiles' })
  })
] as const;

export const namedProfile = z
  .discriminatedUnion('type', KINDS)
  .meta({ title: 'Profile', discriminator: discriminatorOf(KINDS) });

export type NamedProfile = z.infer<typeof namedProfile>;

export const STANDARD = 'Normalize: Standard';

const BUILT_IN = z.array(namedProfile).parse([
  { type: 'normalise', name: STANDARD },
  { type: 'normalise', name: 'Normalize: Aggressive', stance: 'aggressive' },
  { type: 'absolute_value', name: 'Absolute Value' }
]);

/** The steps of a profile, with collections unfolded. A name means its profile in the first of `lists` that has one. */
export function stepsOf(wanted: string, lists: NamedProfile[][]): IntensityStep[] {
  const all = [...lists, BUILT_IN];
  const steps: IntensityStep[] = [];
  function unfold(name: string, within: string[]): void {
    const [profile, twin] =
      all
        .map((list) => list.filter((each) => each.name === name))
        .find(({ length }) => length > 0) ?? [];
    const place = within.length > 0 ? `, which "${within.at(-1)}" names` : '';
    if (!profile)
      throw new Error(
        `There is no profile "${name}"${place}. Choose one of ${quoteAll(new Set(all.flat().map((each) => each.name)))}.`
      );
    if (twin) throw new Error(`Two profiles are named "${name}". Rename one of them.`);
    if (within.includes(name))
      throw new Error(
        `The collection "${name}" contains itself, by way of ${quoteAll(within)}. Remove it there.`
      );
    if (profile.type === 'clip' && Number(profile.lower) > Number(profile.upper))
      throw new Error(`The profile "${name}" has its lower bound above its upper one. Swap them.`);
    if (profile.type === 'collection')
      return profile.profiles.forEach((member) => unfold(member, [...within, name]));
    if (steps.push(profile) > MOST_STEPS)
      throw new Error(`The profile "${wanted}" has over ${MOST_STEPS} steps. Make it simpler.`);
  }
  unfold(wanted, []);
  return steps;
}
