import { z } from 'zod';
import { openArray } from '../zarr/array';
import { readSubgroup, requireSubgroup, type Group } from '../zarr/group';
import { Level } from './level';
import { perDimension, readMultiscale, type Multiscale } from './multiscale';
import { omeOf } from './ome';

const names = z.array(z.string()).catch([]);

/** Of an image or a plate. */
export async function tableNamesOf(owner: Group): Promise<string[]> {
  return names.parse((await readSubgroup(owner, 'tables'))?.attributes.tables);
}

/** An image of which only the metadata has been read. Its levels are opened one by one. */
export class Pyramid {
  private readonly levels = new Map<number, Promise<Level>>();

  constructor(
    readonly group: Group,
    readonly multiscale: Multiscale = readMultiscale(group)
  ) {}

  /** A failure is not remembered, so the next call tries again. */
  level(index: number): Promise<Level> {
    const known = this.levels.get(index);
    if (known) return known;
    const opening = this.openLevel(index);
    opening.catch(() => this.levels.delete(index));
    this.levels.set(index, opening);
    return opening;
  }

  async labelNames(): Promise<string[]> {
    const labels = await readSubgroup(this.group, 'labels');
    return names.parse(labels && omeOf(labels).labels);
  }

  labelGroup(name: string): Promise<Group> {
    return requireSubgroup(this.group, `labels/${name}`);
  }

  tableNames(): Promise<string[]> {
    return tableNamesOf(this.group);
  }

  table(name: string): Promise<Group> {
    return requireSubgroup(this.group, `tables/${name}`);
  }

  private async openLevel(index: number): Promise<Level> {
    const { dimensions, levels } = this.multiscale;
    const { path, pixelSize, origin } = levels[index];
    const array = await openArray(this.group.store.child(path), this.group.format);
    if (pixelSize) return new Level(array, dimensions, pixelSize, origin);
    // Without a stated scale, a level is taken to span the same area as the finest one.
    const finest = index > 0 ? await this.level(0) : undefined;
    const sizes = dimensions.map((dimension, axis) =>
      dimension && finest
        ? (finest.pixelSize[dimension] * finest.size[dimension]) / array.shape[axis]
        : 1
    );
    return new Level(array, dimensions, perDimension(dimensions, sizes, 1), origin);
  }
}
