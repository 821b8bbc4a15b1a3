/**
 * Whether a page of another origin sent the request. Such a page can make the browser attach our
 * cookie if it is on the same host, even on another port. Scripts send none of these headers, and pass.
 */
export function isFromOtherOrigin({ headers }: Request): boolean {
  const site = headers.get('sec-fetch-site');
  if (site) return site !== 'same-origin' && site !== 'none';
  // Over plain HTTP there is no such header, and a GET has no origin either.
  const origin = headers.get('origin') ?? headers.get('referer');
  return origin !== null && URL.parse(origin)?.host !== headers.get('host');
}
