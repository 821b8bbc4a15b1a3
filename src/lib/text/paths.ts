/** A path as it is pasted: file managers and shells put quotes around it. */
export function unquoted(typed: string): string {
  return /^\s*(?:"(.*)"|'(.*)'|“(.*)”)\s*$/s.exec(typed)?.slice(1).join('') ?? typed;
}

export const isS3 = (location: string): boolean => location.startsWith('s3://');

export const isNamedAsArchive = (path: string): boolean => /\.(zip|ozx)$/i.test(path);

/** From the store's name on, since an image in a plate is only called "0". */
export const shortName = (name: string): string =>
  /^.*[\\/]([^\\/]+\.(?:zarr|ozx|zip)\b.*)$/i.exec(name)?.[1] ?? name;
