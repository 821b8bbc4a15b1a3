import type { Rectangle } from '$lib/imaging/plane';
import { toScreen, visibleArea, type Camera } from '../camera';
import { centreOf, intersects } from '../geometry';
import type { Point, SceneWell, Survey } from '../scene';

export const FONT = '600 12px "Inter Variable", system-ui, sans-serif';
const COLORS = { region: '#ffd166', gap: '#7b8894', text: '#fff', halo: '#000' };
const PIN = { height: 16, radius: 7 };

export interface Marks extends Pick<Survey, 'ids' | 'regions'> {
  /** Wells that were never written. */
  gaps: SceneWell[];
  /** The box of the picked object. */
  picked?: Rectangle;
  /** A point in the object that was clicked. */
  marked?: Point & { name: string };
}

export const hasMarks = ({ ids, regions, gaps, picked, marked }: Marks): boolean =>
  ids.length + regions.length + gaps.length > 0 || !!picked || !!marked;

/** A dark rim keeps it readable on any picture. */
export function writeText(
  context: CanvasRenderingContext2D,
  text: string,
  { x, y }: Point,
  align: CanvasTextAlign,
  color: string = COLORS.text
): void {
  Object.assign(context, {
    font: FONT,
    textAlign: align,
    textBaseline: 'middle',
    lineJoin: 'round',
    lineWidth: 3,
    strokeStyle: COLORS.halo,
    fillStyle: color
  });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function outline(
  context: CanvasRenderingContext2D,
  boxes: Rectangle[],
  color: string,
  dashes: number[]
): void {
  context.beginPath();
  for (const { x, y, width, height } of boxes)
    context.rect(x + 0.75, y + 0.75, width - 1.5, height - 1.5);
  Object.assign(context, { strokeStyle: color, lineWidth: 1.5 });
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

/** Its tip is on the point. */
function drawPin(context: CanvasRenderingContext2D, { x, y }: Point): void {
  context.beginPath();
  context.moveTo(x, y);
  context.arc(x, y - PIN.height, PIN.radius, 0.85 * Math.PI, 0.15 * Math.PI);
  context.closePath();
  Object.assign(context, { fillStyle: COLORS.region, strokeStyle: COLORS.halo, lineWidth: 1.5 });
  context.fill();
  context.stroke();
}

/** Draws in CSS pixels, for the screen and for an exported picture alike. */
export function drawMarks(
  context: CanvasRenderingContext2D,
  camera: Camera,
  { gaps, regions, ids, picked, marked }: Marks
): void {
  const screen = visibleArea(camera);
  const onScreen = <T extends { area: Rectangle }>(items: T[]): (T & { box: Rectangle })[] =>
    items
      .filter(({ area }) => intersects(area, screen))
      .map((item) => ({ ...item, box: toScreen(camera, item.area) }));

  const empty = onScreen(gaps).map(({ box }) => box);
  outline(context, empty, COLORS.gap, [4, 4]);
  for (const box of empty)
    writeText(context, box.width > 90 ? 'Not written' : '×', centreOf(box), 'center', COLORS.gap);

  const shown = onScreen(regions);
  outline(
    context,
    shown.map(({ box }) => box),
    COLORS.region,
    []
  );
  for (const { name, box } of shown) {
    if (box.width > 8 * name.length + 40 && box.height > 40)
      writeText(context, name, { x: box.x + 6, y: box.y + 12 }, 'left', COLORS.region);
  }
  if (picked) {
    // From afar the object itself is too small to see, so a ring says where it is.
    const box = toScreen(camera, picked);
    const { x, y } = centreOf(box);
    context.beginPath();
    context.arc(x, y, Math.hypot(box.width, box.height) / 2 + 8, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: COLORS.text, lineWidth: 2 }).stroke();
  }
  if (marked) {
    const { x, y } = toScreen(camera, { ...marked, width: 0, height: 0 });
    drawPin(context, { x, y });
    writeText(context, marked.name, { x, y: y - PIN.height - 16 }, 'center', COLORS.region);
  }
  for (const { id, ...point } of ids)
    writeText(context, id, toScreen(camera, { ...point, width: 0, height: 0 }), 'center');
}
