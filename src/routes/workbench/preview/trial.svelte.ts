import pLimit from 'p-limit';
import { AlertError } from '$lib/client/alert-error';
import { streamPreview } from '$lib/client/browser';
import type {
  PreviewEvent,
  PreviewInput,
  PreviewRequest,
  PreviewResult,
  Setting
} from '$lib/contract/rehearsal';

/** A slider sends many values a second, so all but the first change of a burst wait for a pause. */
const [PAUSE_MS, BURST_MS] = [40, 500];
const MOST_LINES = 500;

/** A browser has six connections to a server, and the pixels need some. */
const inTurn = pLimit(2);

interface Answer {
  question: string;
  lines: string[];
  progress?: { step: number; share?: number };
  result?: PreviewResult;
  failure?: { step?: number; message: string };
  waiting?: number;
}

/** One field's preview, kept up with its request. */
export class Trial {
  /** These two stay until the next are known, so that the picture does not blink. */
  setting: Setting | undefined = $state.raw();
  input: PreviewInput | undefined = $state.raw();
  /** Only ever that to the present request. */
  readonly answer: Answer | undefined;
  private latest: Answer | undefined = $state.raw();
  private readonly question: string | undefined;

  /** Call this while a component starts. `revision` makes it ask the same again. */
  constructor(request: () => PreviewRequest | undefined, revision: () => string) {
    this.question = $derived(request() && JSON.stringify([request(), revision()]));
    this.answer = $derived(this.latest?.question === this.question ? this.latest : undefined);
    let changed = Date.now();
    $effect(() => {
      const { question } = this;
      if (!question) return;
      const pause = Date.now() - changed < BURST_MS ? PAUSE_MS : 0;
      changed = Date.now();
      const stopper = new AbortController();
      const timer = setTimeout(
        () =>
          inTurn(() => (stopper.signal.aborted ? undefined : this.ask(question, stopper.signal))),
        pause
      );
      return () => (clearTimeout(timer), stopper.abort());
    });
  }

  get isBusy(): boolean {
    const { result, failure, waiting } = this.answer ?? {};
    return !!this.question && !result && !failure && waiting === undefined;
  }

  private async ask(question: string, signal: AbortSignal): Promise<void> {
    let answer: Answer = { question, lines: [] };
    const hear = (event: PreviewEvent): void => {
      if (signal.aborted) return;
      if ('setting' in event) this.setting = event.setting;
      else if ('input' in event) this.input = event.input;
      else
        this.latest = answer = {
          ...answer,
          ...('line' in event ? { lines: [...answer.lines, event.line].slice(-MOST_LINES) } : event)
        };
    };
    try {
      await streamPreview(JSON.parse(question)[0], hear, signal);
      if (this.isBusy)
        hear({
          failure: { message: 'Platework stopped answering. Check that it is still running.' }
        });
    } catch (error) {
      hear({ failure: { message: AlertError.from(error).message } });
    }
  }
}
