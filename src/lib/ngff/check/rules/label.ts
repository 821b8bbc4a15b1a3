import { forbidRepeats, type Field } from '../field';

function checkIds(entries: Field[]): void {
  const ids = entries.map((entry) => entry.require('label-value', 'give the id of the object'));
  for (const id of ids) id.integer();
  // Ids past 2^53 are rounded when parsed, so distinct ones may look equal.
  forbidRepeats(
    ids.filter(({ value }) => Number.isSafeInteger(value)),
    'id'
  );
}

export function checkImageLabel(label: Field): void {
  const colors = label.recommend('colors', 'give a colour for each object').objects(1);
  checkIds(colors);
  for (const color of colors) {
    for (const component of color.get('rgba').list(4, 4)) component.integer(0, 255);
  }
  checkIds(label.get('properties').objects(1));
  label.get('source').object()?.get('image').string();
}
