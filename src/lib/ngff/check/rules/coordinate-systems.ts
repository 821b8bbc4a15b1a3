import { countOf } from '$lib/text/wording';
import { forbidRepeats, type Field } from '../field';
import { quoted } from '../quoted';
import { checkAxes, type Axis } from './axes';
import { checkTransformation } from './transformations';

export interface CoordinateSystem {
  axes?: Axis[];
  axesField: Field;
}

export type CoordinateSystems = Map<string, CoordinateSystem>;

/** A coordinate system that belongs to another group. */
export interface SystemReference {
  path: string;
  name: string;
  field: Field;
}

export function checkCoordinateSystems(list: Field, min: number): CoordinateSystems {
  const systems: CoordinateSystems = new Map();
  const entries = list.objects(min);
  for (const entry of entries) {
    const name = entry.require('name', 'name the coordinate system').string();
    if (name === '') entry.get('name').error('The name of a coordinate system must not be empty.');
    const axesField = entry.require('axes', 'list the axes');
    const axes = checkAxes(axesField, '0.6');
    if (name !== undefined) systems.set(name, { axes, axesField });
  }
  forbidRepeats(
    entries.map((entry) => entry.get('name')),
    'coordinate system'
  );
  return systems;
}

/** Checks that one end of a transformation names a system, and gives it if it is in this group. */
export function findSystem(
  transformation: Field,
  side: 'input' | 'output',
  systems: CoordinateSystems
): CoordinateSystem | undefined {
  const end = transformation.require(side, 'name a coordinate system, as {"name": ...}').object();
  const name = end?.require('name', 'name a coordinate system').string();
  if (!end || end.get('path').string() || name === undefined) return undefined;
  const system = systems.get(name);
  if (!system) {
    end
      .get('name')
      .report(
        'error',
        `No coordinate system here is named ${quoted(name)}. Add it, or correct the name.`,
        'note'
      );
  }
  return system;
}

/** Checks transformations between named systems, and gives the ends that lie in other groups. */
export function checkLinks(links: Field[], systems: CoordinateSystems): SystemReference[] {
  return links.flatMap((link) => {
    const inputs = findSystem(link, 'input', systems)?.axes?.length;
    const expected = findSystem(link, 'output', systems)?.axes?.length;
    const outputs = checkTransformation(link, inputs);
    if (outputs !== undefined && expected !== undefined && outputs !== expected) {
      link.report(
        'error',
        `This gives ${countOf(outputs, 'axis', 'axes')}, but its output system has ${expected}.`,
        'warning'
      );
    }
    return [link.get('input'), link.get('output')].flatMap((field) => {
      const path = field.get('path').value;
      const name = field.get('name').value;
      return path && typeof path === 'string' && typeof name === 'string'
        ? [{ path, name, field }]
        : [];
    });
  });
}
