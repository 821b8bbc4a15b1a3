import { FileFault } from '../reader';
import { FileBytes } from './file-bytes';
import type { PictureFile } from './picture';
import { isPng, PngFile } from './png';
import { isTiff, TiffFile } from './tiff-file';

export const isPicture = (head: string): boolean => isTiff(head) || isPng(head);

/** By its first bytes, whatever its name. */
export function openPictureFile(path: string): PictureFile {
  const file = new FileBytes(path);
  return file.use(() => {
    const head = Buffer.from(file.read(0, 8)).toString('latin1');
    if (isTiff(head)) return new TiffFile(file);
    if (isPng(head)) return new PngFile(file);
    throw new FileFault(path, 'is neither a TIFF nor a PNG');
  });
}
