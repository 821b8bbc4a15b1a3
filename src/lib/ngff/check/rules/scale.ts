import { countOf } from '$lib/text/wording';
import type { Field } from '../field';
import type { Version } from '../version';

/** The numbers of a `scale` or a `translation`, which has one for each axis. */
export function checkVector(
  transformation: Field,
  type: 'scale' | 'translation',
  axisCount: number | undefined,
  version: Version
): number[] | undefined {
  const meaning = type === 'scale' ? 'pixel size' : 'offset';
  const field = transformation.require(type, `give the ${meaning} along each axis`);
  const values = field.numbers(version < '0.6' ? 2 : 0);
  if (values && axisCount !== undefined && values.length !== axisCount) {
    const message = `This has ${countOf(values.length, 'number')} for ${countOf(axisCount, 'axis', 'axes')}. Give one ${meaning} for each axis.`;
    // Only the examples of 0.5 keep to this rule.
    field.report('error', message, version === '0.5' ? 'error' : 'warning');
  }
  if (type === 'scale' && values?.some((value) => value <= 0)) {
    field.report(
      version < '0.6' ? 'warning' : 'error',
      'A pixel size is zero or negative. Use 1 where it is unknown.'
    );
  }
  return values;
}

/** In 0.4 and 0.5, a list of transformations is one scale and then perhaps a translation. */
export function checkScaleThenTranslation(
  list: Field,
  axisCount: number | undefined,
  version: Version
): void {
  const types = list.objects(1).map((entry) => {
    const type = entry
      .require('type', 'be "scale" or "translation"')
      .oneOf(['scale', 'translation'] as const);
    if (type) checkVector(entry, type, axisCount, version);
    return type;
  });
  if (types.length === 0 || types.includes(undefined)) return;
  if (!['scale', 'scale,translation'].includes(types.join())) {
    list.error(
      'This must hold exactly one scale (the pixel size), and after it at most one translation.'
    );
  }
}
