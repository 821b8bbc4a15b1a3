import type { Point } from './scene';

export type PointerEventOn = PointerEvent & { currentTarget: Element };

/** In CSS pixels from the corner of the element that listens. */
export function placeOf({ clientX, clientY, currentTarget }: PointerEventOn): Point {
  const { left, top } = currentTarget.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}
