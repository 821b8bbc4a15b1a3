/** Remembers what each key opened to. A failure is forgotten, so the next call tries again. */
export class Memo {
  private readonly opened = new Map<string, Promise<unknown>>();

  once<T>(key: string, open: () => Promise<T>): Promise<T> {
    if (!this.opened.has(key)) {
      const opening = open();
      opening.catch(() => this.opened.delete(key));
      this.opened.set(key, opening);
    }
    return this.opened.get(key) as Promise<T>;
  }
}
