import { forbidRepeats, type Field } from '../field';
import { quoted } from '../quoted';
import type { Version } from '../version';
import { checkAxes, checkAxisOrder, checkEarlyAxes, type Axis } from './axes';
import {
  checkCoordinateSystems,
  checkLinks,
  findSystem,
  type CoordinateSystem,
  type CoordinateSystems
} from './coordinate-systems';
import { checkScaleThenTranslation } from './scale';
import { checkTransformation } from './transformations';

export interface Multiscale {
  axes?: Axis[];
  levelPaths: string[];
  systemNames: string[];
}

type Geometry = Omit<Multiscale, 'levelPaths'>;

const transformationsOf = (level: Field): Field =>
  level.require('coordinateTransformations', "give this level's pixel size");

function checkAxesAndScales(multiscale: Field, levels: Field[], version: Version): Geometry {
  const axesField = multiscale.require('axes', 'list the axes of the image');
  const axes = checkAxes(axesField, version);
  if (axes) checkAxisOrder(axesField, axes);
  for (const list of [
    ...levels.map(transformationsOf),
    multiscale.get('coordinateTransformations')
  ]) {
    checkScaleThenTranslation(list, axes?.length, version);
  }
  return { axes, systemNames: [] };
}

function isPlainPlacement(transformation: Field): boolean {
  const type = transformation.get('type').value;
  if (type !== 'sequence') return type === 'scale' || type === 'identity';
  const steps = transformation.get('transformations');
  const types = Array.isArray(steps.value)
    ? steps.list().map((step) => step.get('type').value)
    : [];
  return types.length === 2 && types[0] === 'scale' && types[1] === 'translation';
}

/** In 0.6, a level has one transformation, from its array to the system that this gives. */
function checkPlacement(level: Field, systems: CoordinateSystems): CoordinateSystem | undefined {
  const transformation = transformationsOf(level).objects(1, 1).at(0);
  if (!transformation) return undefined;
  if (!isPlainPlacement(transformation)) {
    transformation.error(
      'A level must be placed by an identity, a scale, or a sequence of a scale and then a translation.'
    );
  }
  const input = transformation.require('input', 'name the level, as {"path": ...}').object();
  const path = input?.require('path', "repeat the level's path").string();
  if (path !== undefined && path !== level.get('path').value) {
    input
      ?.get('path')
      .report('error', `This is ${quoted(path)}, but must repeat the level's own path.`, 'note');
  }
  const system = findSystem(transformation, 'output', systems);
  checkTransformation(transformation, system?.axes?.length);
  return system;
}

function checkSystemsAndPlacements(multiscale: Field, levels: Field[]): Geometry {
  const list = multiscale.require(
    'coordinateSystems',
    'list the coordinate systems and their axes'
  );
  const systems = checkCoordinateSystems(list, 1);
  const used = levels.flatMap((level) => checkPlacement(level, systems) ?? []);
  if (new Set(used).size > 1) {
    multiscale
      .get('datasets')
      .error('All levels must have the same coordinate system as their output.');
  }
  const system = used.at(0);
  if (system?.axes) checkAxisOrder(system.axesField, system.axes);
  checkLinks(multiscale.get('coordinateTransformations').objects(1), systems);
  return { axes: system?.axes, systemNames: [...systems.keys()] };
}

function checkGeometry(multiscale: Field, levels: Field[], version: Version): Geometry {
  if (version < '0.4') return { axes: checkEarlyAxes(multiscale, version), systemNames: [] };
  if (version < '0.6') return checkAxesAndScales(multiscale, levels, version);
  return checkSystemsAndPlacements(multiscale, levels);
}

export function checkMultiscales(list: Field, version: Version): Multiscale[] {
  const seen = new Set<string>();
  return list.objects(1).map((multiscale) => {
    const name = multiscale.recommend('name', 'name the image').string();
    multiscale.recommend('type', 'name the method that made the smaller levels, such as "mean"');
    multiscale.recommend('metadata', 'describe how the smaller levels were made');
    const levels = multiscale.require('datasets', 'list the resolution levels').objects(1);
    const paths = levels.map((level) => level.require('path', "name the level's folder"));
    forbidRepeats(paths, 'level');
    const levelPaths = [...new Set(paths.flatMap((path) => path.string() ?? []))];
    const identity = JSON.stringify([name, levelPaths]);
    if (seen.has(identity))
      multiscale.error('This repeats the name and levels of an earlier entry. Keep only one.');
    seen.add(identity);
    return { levelPaths, ...checkGeometry(multiscale, levels, version) };
  });
}
