export type Vertex = [x: number, y: number, z: number];
/** Points for which `a·x + b·y + c·z ≤ limit`. */
export type HalfSpace = [a: number, b: number, c: number, limit: number];

export interface Face {
  plane: HalfSpace;
  corners: [number, number, number];
}

/** A prime, so that stepping by it visits every point once. In scattered order few faces are wasted. */
const STRIDE = 1_000_003;

function planeThrough(p: Vertex, q: Vertex, r: Vertex): HalfSpace {
  const a = (q[1] - p[1]) * (r[2] - p[2]) - (q[2] - p[2]) * (r[1] - p[1]);
  const b = (q[2] - p[2]) * (r[0] - p[0]) - (q[0] - p[0]) * (r[2] - p[2]);
  const c = (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  return [a, b, c, a * p[0] + b * p[1] + c * p[2]];
}

/** Three points that span a plane, and one off it. Undefined if all lie in one plane. */
export function tetrahedronIn(points: Vertex[]): [number, number, number, number] | undefined {
  const last = points.length - 1;
  const planeWith = (point: Vertex): HalfSpace => planeThrough(points[0], points[last], point);
  const third = points.findIndex((point) => planeWith(point).some(Boolean));
  if (third < 0) return undefined;
  const [a, b, c, limit] = planeWith(points[third]);
  const fourth = points.findIndex(([x, y, z]) => a * x + b * y + c * z !== limit);
  return fourth < 0 ? undefined : [0, last, third, fourth];
}

/** The convex hull of distinct points with whole coordinates, exactly. Each point in turn replaces the faces that it sees. */
export function facesAround(points: Vertex[]): Face[] {
  const start = tetrahedronIn(points);
  if (!start) return [];
  const faces: Face[] = [];
  // The planes once more, in one block, since nearly all the time goes into reading them.
  const planes = new Float64Array(4 * 2 * points.length);

  function addFace(p: number, q: number, r: number): void {
    const plane = planeThrough(points[p], points[q], points[r]);
    for (let i = 0; i < 4; i++) planes[4 * faces.length + i] = plane[i];
    faces.push({ plane, corners: [p, q, r] });
  }

  function addPoint(index: number): void {
    const { 0: x, 1: y, 2: z } = points[index];
    // The edges around the faces that it sees, as pairs of corners.
    const rim: number[] = [];
    for (let at = 4 * faces.length - 4; at >= 0; at -= 4) {
      if (planes[at] * x + planes[at + 1] * y + planes[at + 2] * z <= planes[at + 3]) continue;
      const { corners } = faces[at / 4];
      for (let i = 0; i < 3; i++) toggleEdge(rim, corners[i], corners[(i + 1) % 3]);
      faces[at / 4] = faces[faces.length - 1];
      faces.pop();
      for (let i = 0; i < 4; i++) planes[at + i] = planes[4 * faces.length + i];
    }
    for (let i = 0; i < rim.length; i += 2) addFace(rim[i], rim[i + 1], index);
  }

  const [p, q, r, apex] = start;
  addFace(p, q, r);
  addFace(r, q, p);
  addPoint(apex);
  for (let i = 0; i < points.length; i++) addPoint((i * STRIDE) % points.length);
  return faces;
}

/** An edge that two faces share runs both ways, and is no part of their rim. */
function toggleEdge(rim: number[], from: number, to: number): void {
  for (let i = 0; i < rim.length; i += 2) {
    if (rim[i] !== to || rim[i + 1] !== from) continue;
    rim[i + 1] = rim[rim.length - 1];
    rim[i] = rim[rim.length - 2];
    rim.pop();
    rim.pop();
    return;
  }
  rim.push(from, to);
}
