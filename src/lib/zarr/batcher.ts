import { decodeFrames, MAX_BATCH_ITEMS, type BatchAnswer, type BatchItem } from './batch-protocol';
import { childSegments, type Store } from './store';

interface Waiting {
  item: BatchItem;
  signal: AbortSignal | undefined;
  answer(answer: BatchAnswer): void;
}

/** So few files go quicker alone, and the browser can then cache them. */
const FEWEST_FILES = 8;
/** While a batch is under way, reads wait for its end, for this many others, or for this long. */
const PATIENCE = { items: 128, ms: 150 };

/** Gathers the reads of one moment into one request. Whatever fails is declined, to be read alone. */
export class Batcher {
  private waiting: Waiting[] = [];
  private underWay = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly url: string) {}

  read(item: BatchItem, signal?: AbortSignal): Promise<BatchAnswer> {
    if (this.waiting.length === 0) this.flushIn(this.underWay > 0 ? PATIENCE.ms : 0);
    else if (this.waiting.length === PATIENCE.items) this.flushIn(0);
    return new Promise((answer) => this.waiting.push({ item, signal, answer }));
  }

  /** `plain` reads the same files one by one. `path` leads to it from the batcher's address. */
  wrap(plain: Store, path = ''): Store {
    return {
      ...plain,
      get: async (key, options) => {
        const answer = await this.read(path + key.slice(1), options?.signal);
        if (answer === 'declined') return plain.get(key, options);
        return answer === 'missing' ? undefined : answer;
      },
      child: (name) =>
        this.wrap(
          plain.child(name),
          path +
            childSegments(plain.location, name)
              .map((each) => `${each}/`)
              .join('')
        )
    };
  }

  private flushIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), ms);
  }

  private flush(): void {
    const all = this.waiting.splice(0);
    const wanted = all.filter(({ signal }) => !signal?.aborted);
    const isWorthIt =
      wanted.length >= FEWEST_FILES || wanted.some(({ item }) => typeof item !== 'string');
    for (const entry of all) if (!isWorthIt || entry.signal?.aborted) entry.answer('declined');
    while (isWorthIt && wanted.length > 0) void this.send(wanted.splice(0, MAX_BATCH_ITEMS));
  }

  private async send(batch: Waiting[]): Promise<void> {
    this.underWay++;
    const stopper = new AbortController();
    const signals = [...new Set(batch.map(({ signal }) => signal))];
    let live = signals.length;
    for (const signal of signals)
      signal?.addEventListener('abort', () => --live === 0 && stopper.abort());
    try {
      const body = JSON.stringify(batch.map(({ item }) => item));
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(this.url, {
        method: 'POST',
        headers,
        body,
        signal: stopper.signal
      });
      if (response.ok && response.body)
        await decodeFrames(response.body, (position, answer) => batch[position].answer(answer));
    } catch {
      // Reading alone meets the same fault, and names it.
    }
    for (const { answer } of batch) answer('declined');
    if (--this.underWay === 0) this.flushIn(0);
  }
}
