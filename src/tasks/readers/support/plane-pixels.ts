import { LRUCache } from 'lru-cache';
import { detailsOf, stampOf } from '$lib/disk/listing';
import { allocatePixels, canHold } from '$lib/imaging/pixel-type';
import type { BlockCache } from '$lib/ngff/block-cache';
import { ANY_BLOCK } from '$lib/ngff/volume';
import { openPictureFile } from '../files/open-picture';
import type { Picture, PictureFile } from '../files/picture';
import { FileFault, type ImagePixels, type SourceImage, type SourcePlane } from '../reader';
import { levelForOverview } from './overview';
import type { PlaneFiles, StoredPlane } from './plane-files';

/** How many files and pages keep their parsed headers. None is held open. */
const MOST_REMEMBERED = 1024;

/** The pixels of an image whose planes are pages of TIFF or PNG files. */
export async function planePixels(
  { address, channels }: SourceImage<PlaneFiles>,
  cache: BlockCache
): Promise<ImagePixels> {
  const planes = new Map(address.planes.map((plane) => [plane.slice(0, 4).join(), plane]));
  const missing = new Set(address.missing);
  const files = new LRUCache<number, PictureFile>({
    max: MOST_REMEMBERED,
    memoMethod: (file) => openPictureFile(address.files[file])
  });
  const pages = new LRUCache<string, Picture>({ max: MOST_REMEMBERED });

  function pictureOf([, , c, , file, page, sample]: StoredPlane): Picture {
    const path = address.files[file];
    if (missing.has(file)) throw new FileFault(path, 'is missing');
    const picture = pages.get(`${file} ${page}`) ?? files.memo(file).page(page);
    pages.set(`${file} ${page}`, picture);
    const { size, pixelType } = channels[c];
    if (picture.width !== size.x || picture.height !== size.y)
      throw new FileFault(
        path,
        `has ${picture.width}×${picture.height} pixels, where ${size.x}×${size.y} are expected`
      );
    if (!canHold(pixelType, picture.pixelType))
      throw new FileFault(path, `has ${picture.pixelType} pixels, where ${pixelType} is expected`);
    if (sample >= picture.samples) throw new FileFault(path, 'has fewer colours than expected');
    if (picture.samples > 1 && !address.hasSamples)
      throw new FileFault(path, 'is a colour image, where a grey one is expected');
    return picture;
  }

  function faultOf(plane: StoredPlane): FileFault | undefined {
    try {
      return void pictureOf(plane);
    } catch (error) {
      if (error instanceof FileFault) return error;
      throw error;
    }
  }

  const find = ({ field, t, c, z }: SourcePlane): StoredPlane | undefined =>
    planes.get([field, t, c, z].join());
  const model = address.planes.find((plane) => !faultOf(plane));
  return {
    block: { ...ANY_BLOCK, ...(model && pictureOf(model).block) },
    async paint(position, target) {
      const plane = find(position);
      if (plane) await pictureOf(plane).paint(plane[6], target, cache);
    },
    async overview(position, edge) {
      const plane = find(position);
      const smaller = (plane && pictureOf(plane).reductions?.()) ?? [];
      const picture = levelForOverview(smaller, ({ width: x, height: y }) => ({ x, y }), edge);
      if (!plane || !picture) return undefined;
      const { width, height, pixelType } = picture;
      const patch = { x: 0, y: 0, width, height, data: allocatePixels(pixelType, width * height) };
      await picture.paint(plane[6], patch, cache);
      return patch;
    },
    files: async () =>
      address.files.map((file, i) => [file, stampOf(missing.has(i) ? undefined : detailsOf(file))]),
    faults(wanted) {
      const faults = new Map<number, string>();
      for (const plane of address.planes) {
        const fault = wanted.includes(plane[2]) && !faults.has(plane[4]) && faultOf(plane);
        if (fault) faults.set(plane[4], fault.message);
      }
      return [...faults.values()];
    }
  };
}
