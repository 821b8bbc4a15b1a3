import { z } from 'zod';
import { openArray } from '../zarr/array';
import { readSubgroup, requireSubgroup, type Group } from '../zarr/group';
import type { Store } from '../zarr/store';
import { readChannels, type Channel } from './channels';
import { Level } from './level';
import { perDimension, readMultiscale, type Multiscale } from './multiscale';
import { omeOf, openRoot } from './ome';

const names = z.array(z.string()).catch([]);

/** An OME-Zarr image or label image. */
export class Image {
  readonly channels: Channel[];
  private readonly coarser = new Map<number, Level>();

  private constructor(
    readonly group: Group,
    readonly multiscale: Multiscale,
    /** The level of full resolution. */
    readonly finest: Level
  ) {
    this.channels = readChannels(group, finest.size.c);
  }

  static async open(store: Store): Promise<Image> {
    return Image.of(await openRoot(store));
  }

  static async of(group: Group): Promise<Image> {
    const multiscale = readMultiscale(group);
    return new Image(group, multiscale, await openLevel(group, multiscale, 0));
  }

  async level(index: number): Promise<Level> {
    if (index === 0) return this.finest;
    const level =
      this.coarser.get(index) ?? (await openLevel(this.group, this.multiscale, index, this.finest));
    this.coarser.set(index, level);
    return level;
  }

  async labelNames(): Promise<string[]> {
    const labels = await readSubgroup(this.group, 'labels');
    return names.parse(labels && omeOf(labels).labels);
  }

  async label(name: string): Promise<Image> {
    return Image.of(await requireSubgroup(this.group, `labels/${name}`));
  }

  async tableNames(): Promise<string[]> {
    return names.parse((await readSubgroup(this.group, 'tables'))?.attributes.tables);
  }

  table(name: string): Promise<Group> {
    return requireSubgroup(this.group, `tables/${name}`);
  }
}

async function openLevel(
  { store, format }: Group,
  { dimensions, levels }: Multiscale,
  index: number,
  finest?: Level
): Promise<Level> {
  const { path, pixelSize, origin } = levels[index];
  const array = await openArray(store.child(path), format);
  // Without a stated scale, a level is taken to span the same area as the finest one.
  const shrinkage = dimensions.map((dimension, axis) =>
    dimension && finest ? finest.size[dimension] / array.shape[axis] : 1
  );
  return new Level(array, dimensions, pixelSize ?? perDimension(dimensions, shrinkage, 1), origin);
}
