import { countOf } from '$lib/text/wording';
import { forbidRepeats, type Field } from '../field';
import { checkVector } from './scale';

/** A number of axes, where it can be known. */
type AxisCount = number | undefined;
/** Checks one type of transformation, and gives the number of axes that it puts out. */
type Rule = (transformation: Field, inputs: AxisCount, depth: number) => AxisCount;

const MAX_DEPTH = 32;
const LAST_AXIS = 4;

function checkAxisIndices(field: Field, min: number, max: number): number {
  const entries = field.list(min, max);
  for (const entry of entries) entry.integer(0, LAST_AXIS);
  forbidRepeats(entries, 'axis');
  return entries.length;
}

/** A matrix is given in place or as the path of an array. Gives the length of each row. */
function checkMatrix(transformation: Field, key: string): number[] {
  const path = transformation.get('path');
  path.string();
  if (path.exists === transformation.get(key).exists) {
    transformation.error(
      `This must have either "${key}", a matrix, or "path", an array that holds one.`
    );
  }
  return transformation
    .get(key)
    .list(1)
    .map((row) => row.numbers()?.length ?? 0);
}

function checkWidth(matrix: Field, rows: number[], width: number): void {
  if (rows.every((length) => length === width)) return;
  matrix.report(
    'error',
    `Each row must have ${countOf(width, 'number')}, to match the input's axes.`,
    'warning'
  );
}

const vectorRule =
  (type: 'scale' | 'translation'): Rule =>
  (transformation, inputs) => {
    checkVector(transformation, type, inputs, '0.6');
    return inputs;
  };

const lookupRule: Rule = (transformation) => {
  transformation.require('path', 'name the array that holds the field').string();
  transformation.get('interpolation').oneOf(['nearest', 'linear', 'cubic']);
  return undefined;
};

const RULES: Record<string, Rule> = {
  identity: (_, inputs) => inputs,
  scale: vectorRule('scale'),
  translation: vectorRule('translation'),
  displacements: lookupRule,
  coordinates: lookupRule,
  mapAxis: (transformation) =>
    checkAxisIndices(transformation.require('mapAxis', 'give the new order of the axes'), 2, 5) ||
    undefined,
  projectAxis(transformation, inputs) {
    const dropped = transformation.get('droppedInputs');
    const created = transformation.get('createdOutputs');
    if (!dropped.exists && !created.exists) {
      transformation.error(
        'This must have "droppedInputs" or "createdOutputs", to say which axes change.'
      );
    }
    const change = checkAxisIndices(created, 1, 3) - checkAxisIndices(dropped, 1, 3);
    return inputs === undefined ? undefined : inputs + change;
  },
  affine(transformation, inputs) {
    const rows = checkMatrix(transformation, 'affine');
    if (inputs !== undefined) checkWidth(transformation.get('affine'), rows, inputs + 1);
    return rows.length || undefined;
  },
  rotation(transformation, inputs) {
    const matrix = transformation.get('rotation');
    const rows = checkMatrix(transformation, 'rotation');
    if (rows.some((length) => length !== rows.length || length < 2 || length > 5)) {
      matrix.error('A rotation must be a square matrix with 2 to 5 rows.');
    } else if (inputs !== undefined) checkWidth(matrix, rows, inputs);
    return inputs;
  },
  bijection(transformation, inputs, depth) {
    const forward = transformation.require(
      'forward',
      'give the transformation from input to output'
    );
    const inverse = transformation.require(
      'inverse',
      'give the transformation from output to input'
    );
    const outputs = checkTransformation(forward, inputs, depth);
    checkTransformation(inverse, outputs, depth);
    return outputs;
  },
  sequence: (transformation, inputs, depth) =>
    transformation
      .require('transformations', 'list the steps')
      .list()
      .reduce((count, step) => checkTransformation(step, count, depth), inputs),
  byDimension(transformation, _, depth) {
    for (const part of transformation.require('transformations', 'list the parts').objects()) {
      const inputs = part
        .require('inputAxes', 'list the axes that this part reads, by number')
        .numbers();
      part.require('outputAxes', 'list the axes that this part gives, by number').numbers();
      checkTransformation(
        part.require('transformation', 'say what happens to those axes'),
        inputs?.length,
        depth
      );
    }
    return undefined;
  }
};

/** Any transformation of 0.6. Gives the number of axes that it puts out. */
export function checkTransformation(
  transformation: Field,
  inputs: AxisCount,
  depth = 0
): AxisCount {
  if (!transformation.object()) return undefined;
  if (depth > MAX_DEPTH) {
    transformation.error(
      `Transformations are nested more than ${MAX_DEPTH} deep, too deep to check.`
    );
    return undefined;
  }
  transformation.get('name').string();
  const type = transformation
    .require('type', 'name the kind of transformation, such as "scale"')
    .oneOf(Object.keys(RULES));
  return type === undefined ? undefined : RULES[type](transformation, inputs, depth + 1);
}
