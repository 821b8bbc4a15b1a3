import { cellVoyager } from './cellvoyager';
import { imageXpress } from './imagexpress';
import { imaris } from './imaris';
import { looseFiles } from './loose-files';
import { namedFiles } from './named-files';
import { omeTiff } from './ome-tiff';
import { omeZarr } from './ome-zarr';
import { operetta } from './operetta';
import { plainTiff, png } from './plain-image';
import type { Reader } from './reader';

const fileReaders: Reader[] = [omeTiff, plainTiff, png, imaris];

/** The first that recognises a source reads it. */
export const readers: Reader[] = [
  omeZarr,
  cellVoyager,
  operetta,
  imageXpress,
  ...fileReaders,
  namedFiles,
  looseFiles(fileReaders)
];
