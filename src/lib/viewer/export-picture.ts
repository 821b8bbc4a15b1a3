import type { DisplayRange } from '$lib/imaging/contrast';
import type { Camera } from './camera';
import { colorScale } from './colors';
import { formatValue, scaleBar } from './format';
import { featureColor, type Legend } from './measure/object-looks';
import { titleOf } from './measure/wording';
import { placeHeaders } from './overlays/headers';
import { drawMarks, FONT, writeText, type Marks } from './overlays/marks';
import type { Scene, View } from './scene';

const [PAD, ROW, SWATCH] = [16, 22, 28];

interface LegendRow {
  text: string;
  /** A CSS colour for each level from 0 to 1. */
  colorAt: (level: number) => string;
}

const span = ({ start, end }: DisplayRange): string =>
  `${formatValue(start)} to ${formatValue(end)}`;

/** A row for each visible channel, with its colours and the values that they span. */
function channelRows(scene: Scene, view: View): LegendRow[] {
  return view.channels.flatMap((channel, i) => {
    const gamma = channel.gamma === 1 ? '' : `, gamma ${channel.gamma}`;
    const text = `${scene.channels[i].label}  ${span(channel.window)}${gamma}`;
    const scale = colorScale(channel);
    return channel.visible ? [{ text, colorAt: (level: number) => `rgb(${scale(level)})` }] : [];
  });
}

function featureRows(legend: Legend): LegendRow[] {
  const title = titleOf({ name: legend.field, unit: legend.unit });
  return 'range' in legend
    ? [{ text: `${title}  ${span(legend.range)}`, colorAt: featureColor }]
    : legend.groups.map(({ name, color }) => ({ text: `${title}: ${name}`, colorAt: () => color }));
}

function drawLegend(
  context: CanvasRenderingContext2D,
  { width, height }: Camera,
  rows: LegendRow[]
): void {
  if (rows.length === 0) return;
  context.font = FONT;
  const left =
    width - PAD - SWATCH - 8 - Math.max(...rows.map(({ text }) => context.measureText(text).width));
  const top = height - PAD - rows.length * ROW;
  context.fillStyle = 'rgb(0 0 0 / 70%)';
  context.fillRect(left - 8, top - 4, width - PAD - left + 16, rows.length * ROW + 8);
  rows.forEach(({ colorAt, text }, row) => {
    const y = top + (row + 0.5) * ROW;
    for (let x = 0; x < SWATCH; x++) {
      context.fillStyle = colorAt(Math.min(1, x / (SWATCH - 6)));
      context.fillRect(Math.round(left) + x, y - 6, 1, 12);
    }
    writeText(context, text, { x: left + SWATCH + 8, y }, 'left');
  });
}

/** What is on screen, with a scale bar and a legend in place of the controls. */
export function exportPicture(
  picture: HTMLCanvasElement,
  camera: Camera,
  scene: Scene,
  view: View,
  marks: Marks,
  legend: Legend | undefined
): Promise<Blob | null> {
  const { width, height } = picture;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { alpha: false }) as CanvasRenderingContext2D;
  context.fillStyle = getComputedStyle(picture).getPropertyValue('--stage');
  context.fillRect(0, 0, width, height);
  context.drawImage(picture, 0, 0);
  context.scale(width / camera.width, width / camera.width);
  drawMarks(context, camera, marks);
  for (const { name, ...point } of scene.plate ? placeHeaders(scene.plate, camera) : [])
    writeText(context, name, point, 'center');

  const bar = scaleBar(camera.scale, scene.micrometresPerPixel, 160);
  const y = camera.height - PAD;
  context.fillStyle = '#000';
  context.fillRect(PAD - 1, y - 5, bar.width + 2, 6);
  context.fillStyle = '#fff';
  context.fillRect(PAD, y - 4, bar.width, 4);
  writeText(context, bar.text, { x: PAD, y: y - 15 }, 'left');
  drawLegend(context, camera, [
    ...channelRows(scene, view),
    ...(legend ? featureRows(legend) : [])
  ]);
  return new Promise((resolve) => canvas.toBlob(resolve, 'image/png'));
}
