import { reasonOf } from '$lib/zarr/errors';

/** What has been loaded for a question, which must survive JSON. */
export class Loaded<Question, Value> {
  /** The latest to arrive, which may be for an earlier question. */
  latest: Value | undefined = $state.raw();
  private answered: { key: string; failure?: string } | undefined = $state.raw();
  private readonly key: string | undefined;

  /** Call this while a component starts. */
  constructor(question: () => Question | undefined, load: (question: Question) => Promise<Value>) {
    this.key = $derived(question() && JSON.stringify(question()));
    $effect(() => {
      const { key } = this;
      if (!key) return;
      load(JSON.parse(key)).then(
        (value) => key === this.key && ([this.latest, this.answered] = [value, { key }]),
        (error: unknown) =>
          key === this.key &&
          ([this.latest, this.answered] = [undefined, { key, failure: reasonOf(error) }])
      );
    });
  }

  get isBusy(): boolean {
    return !!this.key && this.answered?.key !== this.key;
  }

  get current(): Value | undefined {
    return this.key && !this.isBusy ? this.latest : undefined;
  }

  get failure(): string | undefined {
    return this.key && !this.isBusy ? this.answered?.failure : undefined;
  }
}
