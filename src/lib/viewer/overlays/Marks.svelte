<script lang="ts">
  import type { Camera } from '../camera';
  import { drawMarks, type Marks } from './marks';

  const { marks, camera }: { marks: Marks; camera: Camera } = $props();

  function draw(canvas: HTMLCanvasElement): void {
    const [width, height] = [camera.width, camera.height].map((length) =>
      Math.round(length * devicePixelRatio)
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    drawMarks(context, camera, marks);
  }
</script>

<canvas {@attach draw} aria-hidden="true"></canvas>

<style>
  canvas {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    pointer-events: none;
  }
</style>
