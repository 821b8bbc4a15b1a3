import { STANDARD_AXES, type Dimension } from '../axes';
import type { AxisSettings } from './geometry';
import type { Fault } from './refusal';
import type { AxisEdit } from './request';

/** The units that can be chosen for each type of axis, with their symbols. */
export const UNITS: Record<string, Record<string, string> | undefined> = {
  space: {
    angstrom: 'Å',
    nanometer: 'nm',
    micrometer: 'µm',
    millimeter: 'mm',
    centimeter: 'cm',
    meter: 'm'
  },
  time: { millisecond: 'ms', second: 's', minute: 'min', hour: 'h', day: 'd' }
};

/** Time, then at most one axis of another kind, then space. */
const ORDER = /^t?[co]?s{2,3}$/;

/** What NGFF forbids in the axes that the edits would leave. Faults that they do not touch are let be. */
export function axisFaults(stored: AxisSettings[], edits: AxisEdit[]): Fault[] {
  const axes = stored.map((axis) => {
    const position = edits.findIndex(({ key }) => key === axis.name);
    const edit: Partial<AxisEdit> = edits[position] ?? {};
    const { name = axis.name, type = axis.type, unit = axis.unit } = edit;
    return { position, edit, name, type, unit };
  });
  const order = axes.map(({ type }) => ({ time: 't', channel: 'c', space: 's' })[type] ?? 'o');
  return axes.flatMap(({ position, edit, name, type, unit }) => {
    const meant = Object.hasOwn(STANDARD_AXES, name.toLowerCase())
      ? STANDARD_AXES[name.toLowerCase() as Dimension].type
      : undefined;
    const isRetyped = edit.type !== undefined;
    const problems = {
      name:
        (edit.name !== undefined &&
          axes.filter((other) => other.name === name).length > 1 &&
          `Another axis is named "${name}". Choose another name.`) ||
        ((edit.name !== undefined || isRetyped) &&
          meant &&
          meant !== type &&
          `Programs take an axis named "${name}" for ${meant}. Change its name or its type.`),
      type:
        isRetyped &&
        !ORDER.test(order.join('')) &&
        'The axes must run time, channel, then two or three of space. Reordering them means converting the image again.',
      unit:
        (edit.unit !== undefined || isRetyped) &&
        unit !== '' &&
        !Object.hasOwn(UNITS[type] ?? {}, unit) &&
        `"${unit}" is not a unit of ${type || 'this axis'}. Choose another.`
    };
    return Object.entries(problems).flatMap(([field, message]) =>
      message ? [{ at: ['axes', position, field], message }] : []
    );
  });
}
