import { isObject, plain, type JsonObject } from '../../zarr/json';
import { micrometresPerUnit } from '../axes';
import type { AxisEdit } from './request';

export interface AxisSettings {
  name: string;
  type: string;
  unit: string;
  /** Of the finest level, in `unit`, before the root transform. */
  pixelSize: number;
  scale: number;
  translation: number;
}

/** The size of the finest pixels along an axis and the place of the first, with everything applied. */
interface Placement {
  size: number;
  origin: number;
}

type Step = 'scale' | 'translation';
const NEUTRAL = { scale: 1, translation: 0 };

const objectsIn = (list: unknown): JsonObject[] =>
  Array.isArray(list) ? list.filter(isObject) : [];

/** Drops the noise that arithmetic leaves in the last digits. */
export const tidy = (value: number): number => Number(value.toPrecision(14));

const areClose = (a: number, b: number, size: number): boolean => Math.abs(a - b) <= 1e-9 * size;

/** The axes and transformations of an image's first multiscale, to be changed in place. */
export class Geometry {
  private constructor(
    private readonly multiscale: JsonObject,
    private readonly axes: JsonObject[],
    private readonly levels: JsonObject[]
  ) {}

  /** Undefined unless they are stated as NGFF 0.4 and 0.5 state them. */
  static of(ome: JsonObject): Geometry | undefined {
    const [multiscale = {}] = objectsIn(ome.multiscales);
    const [axes, levels] = [objectsIn(multiscale.axes), objectsIn(multiscale.datasets)];
    const kindsIn = (holder: JsonObject): string =>
      objectsIn(holder.coordinateTransformations)
        .map((step) => {
          const values = step[String(step.type)];
          return Array.isArray(values) && values.length === axes.length ? step.type : '?';
        })
        .join();
    const isPlain =
      axes.length > 0 &&
      ['', 'scale', 'translation', 'scale,translation'].includes(kindsIn(multiscale)) &&
      levels.every((level) => ['scale', 'scale,translation'].includes(kindsIn(level)));
    return isPlain ? new Geometry(multiscale, axes, levels) : undefined;
  }

  get settings(): AxisSettings[] {
    return this.axes.map(({ name, type, unit }, axis) => ({
      name: String(name),
      type: String(type ?? ''),
      unit: String(unit ?? ''),
      pixelSize: this.get(this.levels[0], 'scale', axis),
      scale: this.get(this.multiscale, 'scale', axis),
      translation: this.get(this.multiscale, 'translation', axis)
    }));
  }

  placement(axis: number): Placement {
    const { pixelSize, scale, translation, ...named } = this.settings[axis];
    const unit = micrometresPerUnit(named) ?? 1;
    const first = this.get(this.levels[0], 'translation', axis);
    return { size: unit * scale * pixelSize, origin: unit * (scale * first + translation) };
  }

  apply(
    axis: number,
    { name, type, unit, pixelSize, scale, translation }: Partial<AxisEdit>
  ): void {
    const entry = this.axes[axis];
    Object.assign(entry, name && { name }, type && { type }, unit && { unit });
    if (unit === '') delete entry.unit;
    if (scale !== undefined) this.set(this.multiscale, 'scale', axis, scale);
    if (translation !== undefined) this.set(this.multiscale, 'translation', axis, translation);
    if (pixelSize !== undefined) this.resize(axis, pixelSize);
  }

  /** Changes the levels so that the axis ends up as `wanted`. */
  moveTo(axis: number, wanted: Placement): void {
    const [{ size, origin }, { pixelSize }] = [this.placement(axis), this.settings[axis]];
    if (!areClose(size, wanted.size, size))
      this.resize(axis, tidy((pixelSize * wanted.size) / size));
    if (areClose(origin, wanted.origin, size)) return;
    const shift = ((wanted.origin - origin) * pixelSize) / size;
    for (const level of this.levels)
      this.set(level, 'translation', axis, tidy(this.get(level, 'translation', axis) + shift));
  }

  /** The finest level stays where the stage put it. The others keep their offsets from it in pixels. */
  private resize(axis: number, pixelSize: number): void {
    const [finest] = this.levels;
    const [old, start] = [this.get(finest, 'scale', axis), this.get(finest, 'translation', axis)];
    if (old === pixelSize) return;
    const stretched = (length: number): number => (length / old) * pixelSize;
    for (const level of this.levels.slice(1)) {
      const offset = this.get(level, 'translation', axis) - start;
      this.set(level, 'scale', axis, tidy(stretched(this.get(level, 'scale', axis))));
      if (offset !== 0) this.set(level, 'translation', axis, tidy(start + stretched(offset)));
    }
    this.set(finest, 'scale', axis, pixelSize);
  }

  private valuesOf(holder: JsonObject, step: Step): unknown[] | undefined {
    const found = objectsIn(holder.coordinateTransformations).find(({ type }) => type === step);
    return found?.[step] as unknown[] | undefined;
  }

  private get(holder: JsonObject, step: Step, axis: number): number {
    return Number(plain(this.valuesOf(holder, step)?.[axis] ?? NEUTRAL[step]));
  }

  private set(holder: JsonObject, step: Step, axis: number, value: number): void {
    if (this.get(holder, step, axis) === value) return;
    const stored = objectsIn(holder.coordinateTransformations);
    // NGFF requires a scale, and that it comes first.
    const steps: Step[] =
      step === 'scale' && stored.every(({ type }) => type === 'scale')
        ? ['scale']
        : ['scale', 'translation'];
    holder.coordinateTransformations = steps.map(
      (type) =>
        stored.find((each) => each.type === type) ?? {
          type,
          [type]: this.axes.map(() => NEUTRAL[type])
        }
    );
    (this.valuesOf(holder, step) as unknown[])[axis] = value;
  }
}

/** How an edit changed one axis of an image. */
export interface AxisChange {
  edit: AxisEdit;
  old: AxisSettings;
  from: Placement;
  to: Placement;
}

export function editAxes(geometry: Geometry, edits: AxisEdit[]): AxisChange[] {
  return geometry.settings.flatMap((old, axis) => {
    const edit = edits.find(({ key }) => key === old.name);
    if (!edit) return [];
    const from = geometry.placement(axis);
    geometry.apply(axis, edit);
    return [{ edit, old, from, to: geometry.placement(axis) }];
  });
}

/** Keeps a label image over the same pixels of its image, whatever units and transforms it has itself. */
export function followAxes(label: Geometry, changes: AxisChange[]): void {
  label.settings.forEach((own, axis) => {
    const change = changes.find(({ old }) => old.name === own.name);
    if (!change) return;
    const { edit, old, from, to } = change;
    const { size, origin } = label.placement(axis);
    const shared = <Key extends 'unit' | 'scale' | 'translation'>(key: Key): AxisEdit[Key] =>
      own[key] === old[key] ? edit[key] : undefined;
    label.apply(axis, {
      name: edit.name,
      type: edit.type,
      unit: shared('unit'),
      scale: shared('scale'),
      translation: shared('translation')
    });
    const ratio = to.size / from.size;
    label.moveTo(axis, { size: size * ratio, origin: to.origin + (origin - from.origin) * ratio });
  });
}
