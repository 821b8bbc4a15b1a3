import type { Backend } from '$lib/contract/endpoint';

export interface Remote {
  /** What messages call it, such as "The Fractal server". */
  title: string;
  address: string;
  patienceSeconds: number;
}

/** Passes requests on, with both bodies streamed. Silence becomes a reply that says so. */
export function remoteBackend({ title, address, patienceSeconds }: Remote): Backend {
  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const stopper = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isAnswered = false;
    const startWaiting = (): void => {
      if (!isAnswered) timer = setTimeout(() => stopper.abort(), 1000 * patienceSeconds);
    };
    // The time that an upload takes is not the server's fault.
    const body = request.body?.pipeThrough(new TransformStream({ flush: startWaiting }));
    if (!body) startWaiting();
    const { method, headers } = request;
    const init = {
      method,
      headers,
      body,
      signal: stopper.signal,
      duplex: 'half',
      redirect: 'manual'
    } as const;
    try {
      return await fetch(address.replace(/\/+$/, '') + pathname + search, init);
    } catch {
      const isSlow = stopper.signal.aborted;
      const detail = isSlow
        ? `${title} at ${address} has not answered in ${patienceSeconds} s. It may still do what was asked, so reload before you try again.`
        : `${title} at ${address} is not answering. Try again, or tell its administrator.`;
      return Response.json({ detail }, { status: isSlow ? 504 : 502 });
    } finally {
      isAnswered = true;
      clearTimeout(timer);
    }
  };
}
