import { isObject } from '../../../zarr/json';
import type { Field } from '../field';
import { checkCoordinateSystems, checkLinks, type SystemReference } from './coordinate-systems';

export interface Scene {
  systemNames: string[];
  members: SystemReference[];
}

export function checkScene(scene: Field): Scene {
  const systems = checkCoordinateSystems(scene.get('coordinateSystems'), 0);
  const links = scene
    .require('coordinateTransformations', 'say where each image of the scene lies')
    .objects(1);
  for (const end of links.flatMap((link) => [link.get('input'), link.get('output')])) {
    if (
      isObject(end.value) &&
      Object.keys(end.value).some((key) => key !== 'name' && key !== 'path')
    ) {
      end.error('This may hold only "name" and "path".');
    }
  }
  return { systemNames: [...systems.keys()], members: checkLinks(links, systems) };
}
