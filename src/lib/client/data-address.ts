/** The address at which the server offers a path of its own. */
export function dataAddress(path: string, route: 'data' | 'edits' | 'previews' = 'data'): string {
  const segments = path.split(/[\\/]/).filter(Boolean).map(encodeURIComponent);
  return `${location.origin}/${route}/${segments.join('/')}`;
}
