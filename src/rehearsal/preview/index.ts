import { filterImages, type ListedImage } from '$lib/contract/images';
import type {
  PreviewErrand,
  PreviewEvent,
  PreviewResult,
  RehearsedStep
} from '$lib/contract/rehearsal';
import { describeTypes, typesWanted } from '$lib/contract/type-flow';
import { detailsOf, stampOf } from '$lib/disk/listing';
import { shortName } from '$lib/text/paths';
import { reasonOf } from '$lib/zarr/errors';
import { whyOutOfReach } from '../../engine/runner/job-plan';
import { fileOf, outlookOf, referencesOf } from '../steps';
import { cautionsFor } from './cautions';
import { addressOf, alignsRounds, channelOf, describeResult, referenceAmong } from './describe';
import { requireOpenable } from './originals';
import { reporterFor, runStep, type Listener } from './run-step';
import { Scratch, type State } from './scratch';
import { cutPlace, findStart } from './start';

/** Progress is passed on at most this often. */
const PROGRESS_MS = 200;

const roundName = ({ attributes: { acquisition }, zarr_url }: ListedImage): string =>
  acquisition === undefined ? shortName(`/${zarr_url}`) : `Round ${acquisition}`;

/** One preview on its way through the steps. */
class Previewer {
  /** The step to blame for a failure. */
  at: number | undefined;
  private readonly scratch: Scratch;
  private readonly listener: Listener;
  /** The latest images that there are to show. */
  private latest: { state: State; images: ListedImage[] } | undefined;

  constructor(
    private readonly errand: PreviewErrand,
    private readonly send: (event: PreviewEvent) => void,
    signal: AbortSignal
  ) {
    this.scratch = new Scratch(errand.scratch);
    let reported = Date.now();
    this.listener = {
      signal,
      line: (line) => send({ line }),
      progress: (share) => {
        if (Date.now() - reported < PROGRESS_MS) return;
        reported = Date.now();
        send({ progress: { step: this.at ?? 0, share } });
      }
    };
  }

  async run(): Promise<void> {
    const { errand, send } = this;
    const { steps } = errand;
    const start = await findStart(errand, (step) => this.begin(step));
    const cut = await cutPlace(
      errand,
      start.originals,
      this.scratch,
      reporterFor(this.listener, () => {}),
      (setting) => send({ setting })
    );
    let { state } = cut;
    const converter = steps[start.converter ?? -1];
    if (converter?.args_non_parallel?.add_region_tables)
      state = await this.addRegionTables(converter, state);
    this.latest = { state, images: state.images };
    const last = steps.length - 1;
    let result: Omit<PreviewResult, 'cautions'> | undefined;
    let warnings: string[] = [];
    for (const [index, types] of typesWanted(steps).entries()) {
      const step = steps[index];
      if (index < start.next) continue;
      this.begin(index);
      const images = filterImages(state.images, types);
      if (images.length === 0)
        throw new Error(
          `This step works on ${describeTypes(types)} images, and gets none. Put a step before it that makes them.`
        );
      this.latest = { state, images };
      const shown = index === last ? await this.show() : undefined;
      if (outlookOf(step)?.onlyCopies) {
        state = {
          ...state,
          images: state.images.map((image) => ({
            ...image,
            types: { ...image.types, ...step.task.output_types }
          }))
        };
        continue;
      }
      const chosen =
        shown && step.task.type === 'parallel' && !alignsRounds(step) ? [shown] : images;
      const after = await this.stateAfter(step, state, chosen);
      if (!after) return (shown ?? (await this.show()), send({ waiting: index }));
      if (shown)
        [result, warnings] = [
          await describeResult(steps, images, shown, state, after),
          after.warnings
        ];
      state = after;
    }
    result ??= {
      image: addressOf(this.latest.state, await this.show()),
      hasNewPixels: false,
      labels: [],
      lines: []
    };
    const cautions = cautionsFor(steps, start.next, cut.setting, cut.isPart);
    send({ result: { ...result, cautions: [...warnings, ...cautions] } });
  }

  /** Says which image the last step starts from, or as far as the steps came. */
  async show(): Promise<ListedImage> {
    const { state, images } = this.latest as NonNullable<typeof this.latest>;
    const step = this.errand.steps.at(-1) as RehearsedStep;
    const reference =
      alignsRounds(step) && images.length > 1 ? referenceAmong(step, images) : undefined;
    const rounds = images.filter((image) => image !== reference);
    const round = Math.min(this.errand.place.round ?? 0, rounds.length - 1);
    const channel = await channelOf(step, state, rounds[round]);
    this.send({
      input: {
        image: addressOf(state, rounds[round]),
        rounds: rounds.map(roundName),
        round,
        channel
      }
    });
    return rounds[round];
  }

  get hasImages(): boolean {
    return !!this.latest;
  }

  private begin(index: number): void {
    const { errand } = this;
    this.at = index;
    const step = errand.steps[index];
    for (const { kind, name } of step.isBuiltIn ? referencesOf(step) : [])
      if (kind === 'file' && step.task.type !== 'converter_non_parallel')
        requireOpenable(errand, fileOf(name));
  }

  /** Importing is run for real, but on the copy. */
  private async addRegionTables(step: RehearsedStep, from: State): Promise<State> {
    const args_non_parallel = {
      ...step.args_non_parallel,
      path: from.images[0].zarr_url.split('/')[0]
    };
    const make = async (folder: string): ReturnType<typeof runStep> => ({
      ...(await runStep({ ...step, args_non_parallel }, from, [], folder, this.listener)),
      images: from.images
    });
    return (
      this.scratch.find([from.key, args_non_parallel]) ??
      this.scratch.make([from.key, args_non_parallel], make, from)
    );
  }

  /** Undefined if the step is from a package, and may not run now. */
  private async stateAfter(
    step: RehearsedStep,
    from: State,
    chosen: ListedImage[]
  ): Promise<State | undefined> {
    const { errand, scratch } = this;
    const files = referencesOf(step).flatMap(({ kind, name }) =>
      kind === 'file' ? stampOf(detailsOf(step.isBuiltIn ? fileOf(name) : name)) : []
    );
    const recipe = [from.key, step.task, step.args_non_parallel, step.args_parallel, chosen, files];
    if (!step.isBuiltIn && errand.isRemote)
      throw new Error(
        'This task runs on the Fractal server, so it cannot be previewed here. Run it, and then preview the later steps.'
      );
    const known = scratch.find(recipe);
    if (known || (!step.isBuiltIn && !errand.packageReach)) return known;
    const objection =
      !step.isBuiltIn && errand.packageReach && whyOutOfReach(step, errand.packageReach);
    if (objection) throw new Error(objection);
    this.send({ progress: { step: Number(this.at) } });
    return scratch.make(
      recipe,
      (folder) => runStep(step, from, chosen, folder, this.listener, errand.packageReach),
      from
    );
  }
}

/** Runs the steps that have not run yet on one field, and tells what the last of them made. */
export async function preview(
  errand: PreviewErrand,
  send: (event: PreviewEvent) => void,
  signal: AbortSignal
): Promise<void> {
  const previewer = new Previewer(errand, send, signal);
  try {
    await previewer.run();
  } catch (error) {
    if (signal.aborted) return;
    if (previewer.hasImages) await previewer.show();
    send({ failure: { step: previewer.at, message: reasonOf(error) } });
  }
}
