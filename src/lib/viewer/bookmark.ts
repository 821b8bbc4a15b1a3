import * as z from 'zod/mini';
import type { Anchor } from './camera';
import { maybe } from './maybe';
import { measureSettings } from './measure/settings';
import type { Scene, View } from './scene';
import { plainLabel, same, storedView } from './view';

const index = z.int().check(z.gte(0));

const bookmark = z.object({
  part: maybe(z.string()),
  camera: maybe(
    z.object({
      well: z.optional(z.string()),
      x: z.optional(z.number()),
      y: z.optional(z.number()),
      scale: z.optional(z.number().check(z.gte(1e-9)))
    })
  ),
  mark: maybe(z.object({ well: z.optional(z.string()), x: z.number(), y: z.number() })),
  z: maybe(index),
  t: maybe(index),
  isProjected: maybe(z.boolean()),
  regions: maybe(z.string()),
  measure: maybe(measureSettings),
  channels: maybe(
    z.array(
      z.object({
        key: z.string(),
        visible: maybe(z.boolean()),
        color: maybe(z.string().check(z.regex(/^[0-9A-F]{6}$/i))),
        map: maybe(z.string()),
        window: maybe(
          z
            .object({ start: z.number(), end: z.number() })
            .check(z.refine(({ start, end }) => start < end))
        ),
        gamma: maybe(z.number().check(z.gte(0.1), z.lte(10))),
        invert: maybe(z.boolean())
      })
    )
  ),
  labels: maybe(
    z.array(
      z.object({
        name: z.string(),
        visible: maybe(z.boolean()),
        style: maybe(z.enum(['outline', 'fill'])),
        opacity: maybe(z.number().check(z.gte(0), z.lte(1))),
        printsIds: maybe(z.boolean()),
        only: maybe(z.array(z.string().check(z.regex(/^-?\d+$/))))
      })
    )
  )
});

/** The whole view, as it goes into the address: only what differs from how the store opens. */
export type Bookmark = z.infer<typeof bookmark>;

export function parseBookmark(text: string | null): Bookmark {
  try {
    return bookmark.parse(JSON.parse(text ?? '{}'));
  } catch {
    return {};
  }
}

function differences<T extends object>(changed: T, plain: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(changed).filter(([key, value]) => !same(value, plain[key as keyof T]))
  ) as Partial<T>;
}

function defined<T extends object>(
  values: T | undefined
): { [Key in keyof T]?: NonNullable<T[Key]> } {
  return Object.fromEntries(
    Object.entries(values ?? {}).filter(([, value]) => value != null)
  ) as object;
}

export function bookmarkOf(view: View, scene: Scene, camera: Anchor | undefined): Bookmark {
  const changed = <T extends object>(entries: T[]): T[] | undefined => {
    const kept = entries.filter((entry) => Object.keys(entry).length > 1);
    return kept.length > 0 ? kept : undefined;
  };
  const { parts } = scene;
  return defined({
    part: parts && parts.chosen !== parts.choices[0].id ? parts.chosen : undefined,
    camera,
    z: view.z === scene.firstPlane.z ? undefined : view.z,
    t: view.t === scene.firstPlane.t ? undefined : view.t,
    isProjected: view.isProjected || undefined,
    regions: view.regions,
    channels: changed(
      view.channels.map((each, i) => ({
        ...defined(differences(each, storedView(scene.channels[i]))),
        key: each.key
      }))
    ),
    labels: changed(
      view.labels.map((each) => ({
        ...differences(each, plainLabel(each.name, scene)),
        name: each.name
      }))
    )
  });
}

/** `isNew` tells which channels and labels have not had the bookmark applied to them yet. */
export function withBookmark(
  view: View,
  { channels, labels }: Bookmark,
  isNew: (name: string) => boolean
): View {
  return {
    ...view,
    channels: view.channels.map((each) =>
      isNew(each.key)
        ? { ...each, ...defined(channels?.find(({ key }) => key === each.key)) }
        : each
    ),
    labels: view.labels.map((each) =>
      isNew(each.name)
        ? { ...each, ...defined(labels?.find(({ name }) => name === each.name)) }
        : each
    )
  };
}
