import { isDeepStrictEqual } from 'node:util';
import type { Rehearsal, RehearsedStep } from '$lib/contract/rehearsal';
import { productsOf } from '$lib/forms/products';
import { provenanceOf } from '$lib/ngff/provenance';
import { describeBytes } from '$lib/text/wording';
import { readSubgroup, type Group } from '$lib/zarr/group';
import { spreadOver } from '../../tasks/shared/spread';
import { formsOf } from '../steps';
import { bytesOf, storeNameOf, type Expected, type PartKind } from './expected';
import { freeBytes } from './files';

/** Of a step's images, for their size and for what they hold already. */
export const SAMPLES = 6;
/** The coarser levels add a third. */
const WITH_LEVELS = 4 / 3;

export interface Product {
  kind: PartKind;
  name: string;
  /** The argument that names it. */
  field?: string;
}

export function productsOfStep(step: RehearsedStep): Product[] {
  return formsOf(step).flatMap(({ key, schema, values }) => {
    const { labels, tables } = productsOf(step.task, schema, values, '');
    const place = (kind: PartKind, name: string): Product => {
      const named = Object.keys(values).find((each) => values[each] === name) ?? `output_${kind}`;
      return { kind, name, field: schema.properties?.[named] && `${key}.${named}` };
    };
    return [
      ...labels.map(({ value }) => place('label', value)),
      ...tables.map(({ value }) => place('table', value))
    ];
  });
}

export interface Objection {
  willFail: boolean;
  message: string;
  field?: string;
}

/** Whether what is there is this step's own earlier result. */
function isOwn(step: RehearsedStep, group: Group): boolean {
  const made = provenanceOf(group);
  if (!made) return !!step.ran_at;
  const [{ values }] = formsOf(step);
  return (
    made.task === step.task.name && (!!step.ran_at || isDeepStrictEqual(made.arguments, values))
  );
}

/** About a label image or table that would take the place of another. */
export async function objectToProduct(
  step: RehearsedStep,
  { kind, name, field }: Product,
  images: Expected[]
): Promise<Objection | undefined> {
  const keeper = formsOf(step).find(({ values }) => values.overwrite === false);
  const replaces = !keeper;
  const what = `the ${kind === 'label' ? 'label image' : kind} "${name}"`;
  const about = (whose: string): Objection => ({
    willFail: !replaces,
    message: keeper
      ? `The next run would stop at ${what} ${whose}, since "${keeper.schema.properties?.overwrite?.title ?? 'Overwrite'}" is off. Switch that on, or choose another name.`
      : `This would replace ${what} ${whose}. Choose another name to keep both.`,
    field
  });

  const earlier = images
    .flatMap(({ added }) => added)
    .findLast((part) => part.kind === kind && part.name === name && part.step >= 0);
  if (earlier) return about(`from step ${earlier.step + 1}`);
  for (const image of spreadOver(images, SAMPLES)) {
    const stored = await image.stored();
    const names = await (kind === 'label' ? stored?.labelNames() : stored?.tableNames());
    const group =
      stored && names?.includes(name)
        ? await readSubgroup(stored.group, `${kind}s/${name}`)
        : undefined;
    const maker = group && provenanceOf(group)?.task;
    if (group && !(replaces && isOwn(step, group)))
      return about(maker ? `that "${maker}" made` : 'that the dataset has');
  }
}

/** About new images that would take the place of others. */
export async function objectToImages(
  step: RehearsedStep,
  made: Expected[]
): Promise<Objection | undefined> {
  for (const image of spreadOver(made, SAMPLES)) {
    const stored = await image.stored();
    if (!stored || isOwn(step, stored.group)) continue;
    return {
      willFail: false,
      message: `This would replace images in ${storeNameOf(image)}, with their labels and tables, if their pixels differ.`,
      field: `${formsOf(step)[0].key}.overwrite`
    };
  }
}

/** Adds up the uncompressed size of new images, and objects once when that passes the free space. */
export class DiskBudget {
  private bytes = 0;

  constructor(private readonly rehearsal: Rehearsal) {}

  async spend(made: Expected[]): Promise<Objection | undefined> {
    const samples = spreadOver(made, SAMPLES);
    for (const image of samples) {
      const contents = (await image.stored()) ? undefined : await image.contents();
      if (contents) this.bytes += (WITH_LEVELS * bytesOf(contents) * made.length) / samples.length;
    }
    const [{ bytes }, { isRemote, zarrDir }] = [this, this.rehearsal];
    const free = isRemote ? Infinity : freeBytes(zarrDir);
    if (bytes <= free) return undefined;
    this.bytes = -Infinity;
    return {
      // Compression may save it, but hardly by nine tenths.
      willFail: bytes > 10 * free,
      message: `By this step the new images take up to ${describeBytes(bytes)}, and the disk has ${describeBytes(free)} free. Free some space, or choose a dataset on another disk.`
    };
  }
}
