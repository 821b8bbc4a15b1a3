/** The units of one batch that have yet to start. */
export interface Queue<Item> {
  /** In the order in which they should start. */
  waiting: Item[];
  atOnce: number;
  /** No unit of this queue starts if all that run would then need more megabytes than this. */
  budget: number;
  megabytesOf(item: Item): number;
  run(item: Item): Promise<void>;
}

interface Entry {
  queue: Queue<unknown>;
  running: number;
  failure?: { error: unknown };
  settle(): void;
}

/** A unit further back may start in place of one that does not fit, but only so many are looked at. */
const LOOKAHEAD = 1000;

/** Shares this machine's cores and memory between the batches of all jobs. */
export class Pool {
  private readonly entries = new Set<Entry>();
  private readonly claims = new Set<{ megabytes: number }>();

  constructor(private readonly cores: number) {}

  /** Resolves when the queue is empty and all that started have ended. */
  drain<Item>(queue: Queue<Item>): Promise<void> {
    return new Promise((resolve, reject) => {
      const entry: Entry = {
        queue,
        running: 0,
        settle: () => (entry.failure ? reject(entry.failure.error) : resolve())
      };
      this.entries.add(entry);
      this.fill();
    });
  }

  /** To be called too when a queue has been emptied from outside. */
  fill(): void {
    for (const entry of this.entries) {
      if (entry.running > 0 || entry.queue.waiting.length > 0) continue;
      this.entries.delete(entry);
      entry.settle();
    }
    while (this.claims.size < this.cores && this.startNext());
  }

  private startNext(): boolean {
    const used = [...this.claims].reduce((sum, { megabytes }) => sum + megabytes, 0);
    for (const entry of [...this.entries].sort((a, b) => a.running - b.running)) {
      const { waiting, atOnce, budget } = entry.queue;
      if (waiting.length === 0 || entry.running >= atOnce) continue;
      // A unit that is larger than the whole budget still gets its try, alone.
      const position =
        this.claims.size === 0
          ? 0
          : waiting
              .slice(0, LOOKAHEAD)
              .findIndex((item) => used + entry.queue.megabytesOf(item) <= budget);
      if (position >= 0) return (this.start(entry, waiting.splice(position, 1)[0]), true);
      // Otherwise small units of other jobs could keep it waiting for ever.
      if (entry.running === 0) return false;
    }
    return false;
  }

  private start(entry: Entry, item: unknown): void {
    const claim = { megabytes: entry.queue.megabytesOf(item) };
    this.claims.add(claim);
    entry.running++;
    // Among equals, the queue that was served last comes last.
    this.entries.delete(entry);
    this.entries.add(entry);
    void entry.queue
      .run(item)
      .catch((error: unknown) => {
        entry.failure ??= { error };
        entry.queue.waiting.length = 0;
      })
      .finally(() => {
        this.claims.delete(claim);
        entry.running--;
        this.fill();
      });
  }
}
