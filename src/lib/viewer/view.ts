import type { ChannelView, LabelView, Scene, SceneChannel, View } from './scene';

export const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function storedView({ key, active, color, window, inverted }: SceneChannel): ChannelView {
  return {
    key,
    visible: active,
    color,
    map: null,
    window: { ...window },
    gamma: 1,
    invert: inverted ?? false
  };
}

/** Without channels there is nothing to see through outlines, so objects are filled. */
export function plainLabel(name: string, { channels }: Scene): LabelView {
  const style = channels.length > 0 ? 'outline' : 'fill';
  return { name, visible: true, style, opacity: 1, printsIds: false, only: [] };
}

/** The view that a store opens with. */
export function firstView(scene: Scene): View {
  return {
    ...scene.firstPlane,
    isProjected: false,
    channels: scene.channels.map(storedView),
    labels: scene.labels.map((name) => plainLabel(name, scene)),
    regions: null
  };
}

/** Carries the user's adjustments over to a new scene, except to channels that changed in the store. */
export function carryOver(view: View, before: Scene, scene: Scene, isSameStore: boolean): View {
  const fresh = firstView(scene);
  const keepsPlane = isSameStore || before.planes === scene.planes;
  return {
    ...view,
    z: keepsPlane ? Math.min(view.z, scene.planes - 1) : fresh.z,
    t: Math.min(view.t, scene.timePoints - 1),
    channels: scene.channels.map(
      (channel, i) =>
        view.channels[before.channels.findIndex((other) => same(other, channel))] ??
        fresh.channels[i]
    ),
    labels: fresh.labels.map(
      (label) => view.labels.find(({ name }) => name === label.name) ?? label
    )
  };
}
