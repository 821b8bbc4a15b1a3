import { AlertError } from '$lib/client/alert-error';

const RETRY_MS = 3000;

/** The answer to the latest question. Answers can overtake each other, and an older one must not win. */
export class Latest<T> {
  value: T | undefined = $state.raw();
  error: AlertError | undefined = $state.raw();
  private retries = $state(0);
  private asked = 0;
  private answered = 0;

  /** `ask` runs again whenever what it reads has changed. Call this while a component starts. */
  constructor(ask: () => Promise<T> | undefined) {
    $effect(() => {
      const question = ++this.asked;
      const settle = (value: T | undefined, error?: AlertError): void => {
        if (question > this.answered)
          [this.value, this.error, this.answered] = [value, error, question];
      };
      let timer: ReturnType<typeof setTimeout> | undefined;
      ask()?.then(settle, (failure: unknown) => {
        const error = AlertError.from(failure);
        settle(this.value, error);
        if (error.mayPass) timer = setTimeout(() => this.retries++, RETRY_MS);
      });
      void this.retries;
      return () => clearTimeout(timer);
    });
  }
}
