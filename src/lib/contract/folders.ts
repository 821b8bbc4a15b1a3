/** The reply of `/folders?path=`. Without a path, it lists the folders that the user may start from. */
export interface FolderListing {
  path: string | null;
  /** Null when the parent is out of bounds. */
  parent: string | null;
  isStore: boolean;
  /** The number of TIFF, PNG and Imaris files directly inside. */
  imageFiles: number;
  folders: { name: string; path: string; isStore: boolean }[];
  /** The file that was asked for, which stands for its folder. */
  file?: string;
  /** With `files=true`, the first files directly inside. */
  files?: { name: string; path: string }[];
}
