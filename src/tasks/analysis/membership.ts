import type { LabelledObject } from '$lib/imaging/objects/census';
import { commonBox, holdsPoint } from '$lib/imaging/stack';
import { groupBy } from '../shared/group-by';
import type { LabelObjects } from './label-objects';
import type { Area, Moment } from './scope';

const BAND_ROWS = 128;

const bandsUnder = (top: number, height: number): number[] =>
  Array.from(
    { length: Math.floor((top + height - 1) / BAND_ROWS) - Math.floor(top / BAND_ROWS) + 1 },
    (_, i) => Math.floor(top / BAND_ROWS) + i
  );

/**
 * Gives each object to one area, so that none counts twice: that of the mask's object which covers
 * most of it, and the region that holds its centre or else any that its box reaches into.
 */
export function areasOfObjects(
  found: LabelObjects,
  { areas, mask }: Moment
): (object: LabelledObject) => Area | undefined {
  const parents = mask && found.parentsAmong(mask);
  const keyed = areas.flatMap((area) =>
    (mask ? [area.maskId] : bandsUnder(area.box.y, area.box.height)).map((key) => ({ key, area }))
  );
  const index = groupBy(keyed, ({ key }) => key);
  return ({ id, box, centre }) => {
    const keys = parents ? [parents.get(id)] : bandsUnder(box.y, box.height);
    const near = keys.flatMap((key) => index.get(key) ?? []).map(({ area }) => area);
    return (
      near.find((area) => holdsPoint(area.box, centre)) ??
      near.find((area) => commonBox(area.box, box))
    );
  };
}
