import { filterImages, type TypeFilters } from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import type { CheckReport, Finding, Rehearsal, RehearsedStep } from '$lib/contract/rehearsal';
import { clashingTypes, describeTypes, typesWanted } from '$lib/contract/type-flow';
import { detailsOf } from '$lib/disk/listing';
import type { Reference } from '$lib/forms/references';
import { reasonOf } from '$lib/zarr/errors';
import { ArgumentError } from '../../tasks/protocol/arguments';
import { spreadOver } from '../../tasks/shared/spread';
import { fileOf, mayOpen, outlookOf, referencesOf } from '../steps';
import { convertedBy, derivedFrom, expectImage, type Expected } from './expected';
import { lastChangeOf, whyUnreadable, whyUnwritable } from './files';
import { describeLack } from './names';
import {
  DiskBudget,
  objectToImages,
  objectToProduct,
  productsOfStep,
  SAMPLES,
  type Objection,
  type Product
} from './room';

/** Walks a workflow with what the dataset has, and what each step will add. */
class Walk {
  readonly report: CheckReport = { findings: [], outdated: [] };
  private images: Map<string, Expected>;
  /** Some step has added images that cannot be foreseen. */
  private isBlind = false;
  private readonly budget: DiskBudget;
  private at = 0;

  constructor(private readonly rehearsal: Rehearsal) {
    this.budget = new DiskBudget(rehearsal);
    this.images = new Map(
      rehearsal.images.map((image) => [image.zarr_url, expectImage(rehearsal, image)])
    );
  }

  async visit(index: number, types: TypeFilters): Promise<void> {
    this.at = index;
    const { step } = this;
    const references = referencesOf(step);
    const areFilesThere = references.map((each) => this.checkPath(each)).every(Boolean);
    if (isConverter(step.task.type)) return this.convert(areFilesThere);
    const images = this.select(types);
    if (!images) return;
    for (const reference of references.filter(({ kind }) =>
      ['channel', 'label', 'table'].includes(kind)
    )) {
      const lack = await describeLack(reference, images);
      if (lack) this.add(lack.isCertain && !this.isBlind, lack.message, reference.path);
      else this.noteChange(reference, images);
    }
    const products = productsOfStep(step);
    const isRead = ({ kind, name }: Product): boolean =>
      references.some((each) => each.kind === kind && each.name === name);
    // The tables that come with a label image say nothing more.
    for (const product of products.filter((each) => !isRead(each)))
      if (this.note(await objectToProduct(step, product, images))) break;
    await this.advance(images, products);
  }

  private get step(): RehearsedStep {
    return this.rehearsal.steps[this.at];
  }

  /** Only a built-in task is known well enough to be sure that it will fail. */
  private add(
    willFail: boolean,
    message: string,
    field?: string,
    isKnown: boolean = this.step.isBuiltIn
  ): void {
    const severity: Finding['severity'] = willFail && isKnown ? 'error' : 'warning';
    this.report.findings.push({ step: this.at, field, severity, message });
  }

  /** Whether there was anything to say. */
  private note(objection: Objection | undefined): boolean {
    if (objection) this.add(objection.willFail, objection.message, objection.field);
    return !!objection;
  }

  private markOutdated(changed: number): void {
    if (changed > Date.parse(this.step.ran_at ?? '') && !this.report.outdated.includes(this.at))
      this.report.outdated.push(this.at);
  }

  private checkPath({ kind, name, path }: Reference): boolean {
    const { rehearsal, step } = this;
    // Importing looks in the dataset's folder too, and says itself what it misses.
    if (
      (kind !== 'file' && kind !== 'output folder') ||
      (step.isBuiltIn && step.task.type === 'converter_non_parallel')
    )
      return true;
    if (!step.isBuiltIn && !/^(\/|[A-Za-z]:[\\/])/.test(name)) return true;
    try {
      const file = fileOf(name);
      if (!mayOpen(rehearsal, file))
        return (
          this.add(
            false,
            `${file} is outside the folders that you may open, so it was not checked.`,
            path
          ),
          false
        );
      const problem = kind === 'file' ? whyUnreadable(file) : whyUnwritable(file);
      if (problem) this.add(!rehearsal.isRemote, problem, path);
      else if (kind === 'file') this.markOutdated(lastChangeOf(file));
      return !problem;
    } catch (error) {
      this.add(true, reasonOf(error), path);
      return false;
    }
  }

  private async convert(areFilesThere: boolean): Promise<void> {
    const { step, rehearsal } = this;
    const { path } = step.args_non_parallel ?? {};
    const isHidden =
      typeof path === 'string' &&
      ![`${rehearsal.zarrDir}/${path}`, path].some((each) => mayOpen(rehearsal, fileOf(each)));
    const made =
      outlookOf(step) && areFilesThere && !isHidden
        ? await convertedBy(step, rehearsal).catch((error: unknown) => {
            const argument =
              error instanceof ArgumentError ? error.argument : path ? 'path' : 'sources';
            this.add(!rehearsal.isRemote, reasonOf(error), `args_non_parallel.${argument}`);
          })
        : undefined;
    if (!made) return void (this.isBlind = true);
    if (!path) await this.checkNewImages(made, step.args_non_parallel?.overwrite === true);
    for (const image of made) this.images.set(image.zarr_url, image);
  }

  private select(types: TypeFilters): Expected[] | undefined {
    const { task, type_filters } = this.step;
    const clashes = clashingTypes(task.input_types, type_filters);
    if (clashes.length > 0) {
      const [needed, asked] = [task.input_types, type_filters].map((each) =>
        describeTypes(Object.fromEntries(clashes.map((name) => [name, each[name]])))
      );
      this.add(
        true,
        `This task needs ${needed} images, and its filter asks for ${asked} ones. Change the filter under Images.`,
        'type_filters',
        true
      );
      return void (this.isBlind = true);
    }
    const all = [...this.images.values()];
    const images = filterImages(all, types);
    if (images.length > 0) return images;
    if (this.isBlind) return undefined;
    const isCertain = !all.some(({ isUncertain }) => isUncertain);
    const message =
      all.length === 0
        ? 'This step will get no images, since the dataset has none. Start the workflow with "Convert images".'
        : `This step works on ${describeTypes(types)} images, and ${isCertain ? 'will' : 'may'} get none. Remove it, or put a step before it that makes them.`;
    this.add(isCertain, message, 'type_filters', true);
    // The later steps would only repeat it.
    return void (this.isBlind = true);
  }

  /** Another workflow may have written a label image since this step read it. */
  private noteChange({ kind, name }: Reference, images: Expected[]): void {
    if (kind !== 'label' || !this.step.ran_at) return;
    const isRemade = this.rehearsal.steps
      .slice(this.at)
      .some((each) =>
        productsOfStep(each).some((made) => made.kind === kind && made.name === name)
      );
    for (const { zarr_url } of isRemade ? [] : spreadOver(images, SAMPLES))
      this.markOutdated(Number(detailsOf(`${zarr_url}/labels/${name}/0`)?.mtimeMs ?? 0));
  }

  private async checkNewImages(made: Expected[], replaces: boolean): Promise<void> {
    if (replaces) this.note(await objectToImages(this.step, made));
    this.note(await this.budget.spend(made));
  }

  private async advance(images: Expected[], products: Product[]): Promise<void> {
    const { step, rehearsal } = this;
    const outlook = outlookOf(step);
    const added = products.map(({ kind, name }) => ({ kind, name, step: this.at }));
    const made = images.map((image): Expected => {
      if (outlook?.suffix) return derivedFrom(image, outlook, step, rehearsal);
      // A package's task that changes the types may keep its input, or not.
      const isCopied = !outlook && Object.keys(step.task.output_types).length > 0;
      return {
        ...image,
        ...(isCopied && {
          zarr_url: `${image.zarr_url}_${this.at}`,
          stored: async () => undefined
        }),
        types: { ...image.types, ...step.task.output_types },
        added: [...image.added, ...added],
        isUncertain: image.isUncertain || !outlook
      };
    });
    if (outlook?.suffix) await this.checkNewImages(made, true);
    for (const image of made) this.images.set(image.zarr_url, image);
  }
}

/** Finds what would go wrong from the step `first` on. It only reads. */
export async function checkWorkflow(rehearsal: Rehearsal): Promise<CheckReport> {
  const walk = new Walk(rehearsal);
  for (const [index, types] of typesWanted(rehearsal.steps).entries())
    if (index >= rehearsal.first) await walk.visit(index, types);
  return walk.report;
}
