/**
 * Whether a page of another origin sent the request. Such a page can make the browser attach our
 * cookie if it is on the same host, even on another port. Scripts send neither header, and pass.
 */
export function isFromOtherOrigin({ headers }: Request): boolean {
  const site = headers.get('sec-fetch-site');
  if (site) return site !== 'same-origin' && site !== 'none';
  const origin = headers.get('origin');
  return origin !== null && origin.replace(/^https?:\/\//, '') !== headers.get('host');
}
