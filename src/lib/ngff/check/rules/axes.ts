import { countOf } from '$lib/text/wording';
import { forbidRepeats, type Field } from '../field';
import { quoted } from '../quoted';
import type { Version } from '../version';

export interface Axis {
  name?: string;
  type?: string;
}

const SI_PREFIXES =
  'yocto|zepto|atto|femto|pico|nano|micro|milli|centi|deci|hecto|kilo|mega|giga|tera|peta|exa|zetta|yotta';
const UNITS = new Map([
  [
    'space',
    {
      usual: 'micrometer',
      pattern: new RegExp(`^((${SI_PREFIXES})?meter|angstrom|inch|foot|yard|mile|parsec)$`)
    }
  ],
  ['time', { usual: 'second', pattern: new RegExp(`^((${SI_PREFIXES})?second|minute|hour|day)$`) }]
]);
const TYPES = ['space', 'time', 'channel'];
const TYPES_SINCE_0_6 = [...TYPES, 'array', 'displacement', 'coordinate', 'frequency'];
const TYPE_OF_LETTER: Record<string, string> = {
  t: 'time',
  c: 'channel',
  z: 'space',
  y: 'space',
  x: 'space'
};

const axisOfLetter = (name?: string): Axis => ({ name, type: name && TYPE_OF_LETTER[name] });
const countOfType = (axes: Axis[], type: string): number =>
  axes.filter((axis) => axis.type === type).length;

function checkAxis(axis: Field, version: Version): Axis {
  const name = axis.require('name', 'name the axis, such as "x"').string();
  if (name === '') axis.get('name').error('The name of an axis must not be empty.');
  const type = axis
    .recommend('type', 'say whether the axis is "space", "time" or "channel"')
    .string();
  if (type !== undefined && !(version < '0.6' ? TYPES : TYPES_SINCE_0_6).includes(type)) {
    axis
      .get('type')
      .warn(
        `Other programs may not know the axis type ${quoted(type)}. The usual ones are "space", "time" and "channel".`
      );
  }
  const unit = axis.get('unit').string();
  const units = UNITS.get(type ?? '');
  if (unit !== undefined && units && !units.pattern.test(unit)) {
    axis
      .get('unit')
      .warn(
        `${quoted(unit)} is not a standard unit of ${type}. Use a full name, such as "${units.usual}".`
      );
  }
  if (version >= '0.6') {
    axis.get('longName').string();
    axis.get('discrete').boolean();
  }
  return { name, type };
}

/** The axes of 0.4 and later. Gives nothing if there is no list of them. */
export function checkAxes(field: Field, version: Version): Axis[] | undefined {
  const entries = field.objects(2, 5);
  const axes = entries.map((axis) => checkAxis(axis, version));
  forbidRepeats(
    entries.map((axis) => axis.get('name')),
    'axis'
  );
  if (axes.length === 0) return undefined;
  const spatial = countOfType(axes, 'space');
  const countsPixels = version >= '0.6' && countOfType(axes, 'array') >= 2;
  if (!countsPixels && (spatial < 2 || spatial > 3)) {
    field.error(
      `There must be 2 or 3 axes of type "space", but this has ${countOf(spatial, 'such axis', 'such axes')}.`
    );
  }
  return axes;
}

/** Applies to the axes along which pixels are stored. */
export function checkAxisOrder(field: Field, axes: Axis[]): void {
  if (countOfType(axes, 'space') < 2) return;
  const ranks = axes.map(({ type }) => (type === 'time' ? 0 : type === 'space' ? 2 : 1));
  if (ranks.some((rank, index) => index > 0 && rank < ranks[index - 1])) {
    field.error(
      'The axes must be in the order time, channel, space. Write the image again in that order.'
    );
  } else if (ranks.some((rank, index) => rank < 2 && rank === ranks[index - 1])) {
    field.error('An image may have only one time axis, and only one channel or custom axis.');
  }
}

/** Version 0.3 names its axes by letter, and earlier versions always have all five. */
export function checkEarlyAxes(multiscale: Field, version: Version): Axis[] | undefined {
  const letters = Object.keys(TYPE_OF_LETTER);
  if (version < '0.3') return letters.map(axisOfLetter);
  const field = multiscale.require('axes', 'list the axes, such as ["y", "x"]');
  const entries = field.list(2, 5);
  if (entries.some(({ value }) => typeof value === 'object')) {
    field.error(
      'Version 0.3 lists axes as letters. These are written as in 0.4, so the version is probably wrong.'
    );
    return undefined;
  }
  forbidRepeats(entries, 'axis');
  return entries.length > 0
    ? entries.map((entry) => axisOfLetter(entry.oneOf(letters)))
    : undefined;
}
