import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { SPACE_AXES, type SpaceAxis } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { columnsAlong } from '$lib/ngff/tables/regions';
import { quoteAll } from '$lib/text/wording';
import { locationOf } from './analysis/lookups';
import { compoundTask } from './protocol/declare';
import { referenceAcquisition, referenceOf, regionTableSetting } from './registration/rounds';
import { RoundRegions, withColumns } from './registration/translations';
import { groupBy } from './shared/group-by';
import { outputName } from './shared/names';

const CALCULATE = '"Calculate registration"';

/** Every round but the reference must have its shifts. */
function requireTranslations([reference, ...others]: RoundRegions[]): void {
  const lacking = others
    .filter(({ hasTranslations }) => !hasTranslations)
    .map(({ image }) => locationOf(image));
  if (reference.hasTranslations)
    throw new Error(
      `${locationOf(reference.image)} has shifts of its own, so it was not the reference of ${CALCULATE}. Choose the same reference round in both steps.`
    );
  if (lacking.length === 0) return;
  if (lacking.length === others.length)
    throw new Error(
      `No round has shifts in its table "${reference.name}". Put ${CALCULATE} before this step, with the same table.`
    );
  throw new Error(
    `Some rounds have shifts, but not ${quoteAll(lacking)}. Run ${CALCULATE} again, with a channel that every round has.`
  );
}

/** Where each region of a round starts along an axis, how long it is, and its shift. */
function spansOf(
  round: RoundRegions,
  axis: SpaceAxis
): Map<string, Record<'start' | 'length' | 'shift', number>> {
  const [start, length] = columnsAlong(axis);
  const { size, pixelSize } = round.image.finest;
  const { translations } = round;
  return new Map(
    [...round.regions].map(([name, region], row) => [
      name,
      {
        start: region[start] ?? 0,
        length: region[length] ?? size[axis] * pixelSize[axis],
        shift: translations[row][axis]
      }
    ])
  );
}

/** For each round, the columns that place the part of each region which all rounds show. */
function consensusOf(rounds: RoundRegions[]): Record<string, number[]>[] {
  const columns = rounds.map((): Record<string, number[]> => ({}));
  for (const axis of SPACE_AXES) {
    const spans = rounds.map((round) => spansOf(round, axis));
    const [start, length] = columnsAlong(axis);
    for (const [i, own] of spans.entries()) {
      const shared = [...own].map(([name, span]) => {
        const all = spans.flatMap((each) => each.get(name) ?? []);
        const [from, to] = [
          Math.max(...all.map(({ shift }) => shift)),
          Math.min(...all.map((each) => each.shift + each.length))
        ];
        if (!(to > from))
          throw new Error(
            `The rounds have no part of the region "${name}" in common along ${axis}. One of its shifts is wrong, or missing: see the log of ${CALCULATE}.`
          );
        return [span.start + from - span.shift, to - from];
      });
      Object.assign(columns[i], {
        [start]: shared.map(([from]) => from),
        [length]: shared.map(([, extent]) => extent)
      });
    }
  }
  return columns;
}

export const findRegistrationConsensus = compoundTask({
  name: 'Find registration consensus',
  category: 'Registration',
  tags: ['Multiplexing', '2D', '3D'],
  docs: 'The second of three steps that align rounds. For each field, it finds the part that every round shows, and writes that to a new table of regions.',
  inputTypes: { registered: false },
  creates: [{ kind: 'table', names: ['{output_table}', '{roi_table}_registered'] }],

  args: {
    reference_acquisition: referenceAcquisition,
    roi_table: regionTableSetting('FOV_ROI_table', 'The table that has the shifts.'),
    output_table: outputName.optional().meta({
      title: 'New table',
      description: 'Leave it empty to add "_registered" to the name.',
      'x-advanced': true
    })
  },

  imagePlan: z.object({
    rounds: z.array(z.string()),
    reference_acquisition: z.int(),
    roi_table: z.string(),
    output_table: z.string()
  }),

  async plan(
    { urls },
    { reference_acquisition, roi_table, output_table = `${roi_table}_registered` }
  ) {
    if (output_table === roi_table)
      throw new Error(
        `Writing to "${roi_table}" would destroy the shifts in it. Choose another name for the new table.`
      );
    const wells = groupBy(urls, (url) => url.slice(0, url.lastIndexOf('/')));
    return [...wells.values()].map((rounds) => ({
      url: rounds[0],
      plan: { rounds, reference_acquisition, roi_table, output_table }
    }));
  },

  async run(url, plan, log) {
    const urls = new Set([await referenceOf(url, plan.reference_acquisition), ...plan.rounds]);
    const rounds = await Promise.all(
      [...urls].map(async (each) =>
        RoundRegions.read(await Image.open(storeAt(each)), plan.roi_table)
      )
    );
    requireTranslations(rounds);
    for (const round of rounds) round.requireSameRegions(rounds[0]);
    for (const [i, columns] of consensusOf(rounds).entries())
      await rounds[i].save(plan.output_table, withColumns(rounds[i].table, columns), log);
    log.info(`Wrote the table "${plan.output_table}" to ${rounds.length} rounds.`);
    return undefined;
  }
});
