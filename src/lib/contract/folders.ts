/** The reply of `/folders?path=`. Without a path, it lists the folders that the user may start from. */
export interface FolderListing {
  path: string | null;
  /** Null when the parent is out of bounds. */
  parent: string | null;
  isStore: boolean;
  /** The number of TIFF files directly inside. */
  imageFiles: number;
  folders: { name: string; path: string; isStore: boolean }[];
  /** With `files=true`, the first files directly inside. */
  files?: { name: string; path: string }[];
}
