import type { Group } from '../zarr/group';
import type { Store } from '../zarr/store';
import { readChannels, type Channel } from './channels';
import type { Level } from './level';
import { openRoot } from './ome';
import { Pyramid } from './pyramid';

/** An OME-Zarr image or label image, with its level of full resolution open. */
export class Image extends Pyramid {
  readonly channels: Channel[];

  private constructor(
    { group, multiscale }: Pyramid,
    readonly finest: Level
  ) {
    super(group, multiscale);
    this.channels = readChannels(group, finest.size.c);
  }

  static async open(store: Store): Promise<Image> {
    return Image.of(await openRoot(store));
  }

  static async of(group: Group): Promise<Image> {
    const pyramid = new Pyramid(group);
    return new Image(pyramid, await pyramid.level(0));
  }

  async label(name: string): Promise<Image> {
    return Image.of(await this.labelGroup(name));
  }
}
