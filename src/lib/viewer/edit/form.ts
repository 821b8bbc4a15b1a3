import type { DisplayRange } from '$lib/imaging/contrast';
import { UNITS } from '$lib/ngff/edit/axis-rules';
import type { Description } from '$lib/ngff/edit/description';
import type { AxisEdit, ChannelEdit, MetadataRequest, Scope } from '$lib/ngff/edit/request';
import { parseNumber } from '$lib/text/parse-number';
import type { EditSubject } from '../scene';
import { same } from '../view';

type Typed<Keys extends string> = Record<Keys, string>;

/** The metadata as it is typed. Planes count from 1, as the sliders do. */
export interface MetadataForm extends Typed<'name' | 'defaultZ' | 'defaultT'> {
  creator: Description['creator'];
  channels: (Typed<'label' | 'wavelengthId' | 'color' | 'start' | 'end'> & { active: boolean })[];
  axes: Typed<'name' | 'type' | 'unit' | 'pixelSize' | 'scale' | 'translation'>[];
  scope: Scope;
  /** Other images get all of this one's channel settings and pixel sizes, and not only those that were changed. */
  copiesAll: boolean;
  rescalesRegions: boolean;
}

/** `shownWindow` stands in for a display range that the image does not store. */
export function formOf(
  { description, within }: EditSubject,
  shownWindow: (key: string) => DisplayRange | undefined
): MetadataForm {
  const { name, creator, channels, axes = [], defaultZ, defaultT } = description;
  const counted = (index?: number): string => (index === undefined ? '' : String(index + 1));
  return {
    name,
    creator: { ...creator },
    defaultZ: counted(defaultZ),
    defaultT: counted(defaultT),
    channels: channels.map(({ key, label, wavelengthId = '', color, window, active }) => {
      const { start, end } = window ?? shownWindow(key) ?? { start: 0, end: 1 };
      return {
        label,
        wavelengthId,
        color: `#${color.toLowerCase()}`,
        start: String(start),
        end: String(end),
        active
      };
    }),
    axes: axes.map(({ pixelSize, scale, translation, ...words }) => ({
      ...words,
      pixelSize: String(pixelSize),
      scale: String(scale),
      translation: String(translation)
    })),
    scope: within === 'plate' || within === 'well' ? 'acquisition' : 'image',
    copiesAll: false,
    rescalesRegions: true
  };
}

/** What differs from `start`. `problems` are by the same paths as the server's objections. */
export function requestOf(
  { path, description }: EditSubject,
  start: MetadataForm,
  form: MetadataForm
): { request: MetadataRequest; problems: Record<string, string> } {
  const problems: Record<string, string> = {};
  const number = (at: string, typed: string | undefined): number | undefined => {
    const value = typed === undefined ? undefined : parseNumber(typed);
    if (typeof value !== 'object') return value;
    problems[at] = value.problem;
    return undefined;
  };
  const changes = <T extends object>(now: T, before: T): Partial<T> =>
    Object.fromEntries(
      Object.entries(now).filter(([key, value]) => !same(value, before[key as keyof T]))
    ) as Partial<T>;

  const changed = changes(form, start);
  const [defaultZ, defaultT] = (['defaultZ', 'defaultT'] as const).map((key) => {
    const counted = number(key, changed[key]);
    return counted === undefined ? undefined : counted - 1;
  });
  const copies = form.copiesAll && form.scope !== 'image';
  const touchesChannels = copies || changed.channels || changed.defaultZ || changed.defaultT;
  const channels = form.channels.map((channel, i): ChannelEdit => {
    const { key, window: stored } = description.channels[i];
    const all = { ...channel, wavelengthId: channel.wavelengthId || undefined };
    const { start: low, end: high, ...rest } = copies ? all : changes(channel, start.channels[i]);
    // Without a range of its own, a saved channel would get that of its pixel type, and look black.
    const [from, to] =
      (low ?? high) !== undefined || !stored
        ? [channel.start, channel.end].map((end) => number(`channels.${i}.window`, end))
        : [];
    return {
      key,
      ...rest,
      window: from === undefined || to === undefined ? undefined : { start: from, end: to }
    };
  });
  const axes = form.axes.map((axis, i): AxisEdit => {
    // An offset is the image's own place, and is never copied.
    const sizes =
      copies && UNITS[axis.type]
        ? { pixelSize: axis.pixelSize, ...(UNITS[axis.type]?.[axis.unit] && { unit: axis.unit }) }
        : {};
    const { pixelSize, scale, translation, type, ...words } = {
      ...sizes,
      ...changes(axis, start.axes[i])
    };
    return {
      key: start.axes[i].name,
      ...words,
      type: type as AxisEdit['type'],
      pixelSize: number(`axes.${i}.pixelSize`, pixelSize),
      scale: number(`axes.${i}.scale`, scale),
      translation: number(`axes.${i}.translation`, translation)
    };
  });
  const request: MetadataRequest = {
    kind: 'metadata',
    images: [path],
    seen: JSON.stringify(description),
    scope: form.scope,
    name: changed.name,
    creator: changed.creator,
    defaultZ,
    defaultT,
    channels: touchesChannels ? channels : [],
    axes: changed.axes || copies ? axes : [],
    rescalesRegions: form.rescalesRegions
  };
  return { request, problems };
}

/** What the user typed since `start`, laid over what the store holds now. */
export function rebased<T>(typed: T, start: T, fresh: T): T {
  if (same(typed, start)) return fresh;
  if (typeof fresh !== 'object') return typed;
  const merged: T = structuredClone(fresh);
  for (const key in merged) merged[key] = rebased(typed[key], start[key], (fresh as T)[key]);
  return merged;
}
