/** The moments of a set of pixels, which add up when sets are joined. */
export class Shape {
  area = 0;
  private x = 0;
  private y = 0;
  private xx = 0;
  private yy = 0;
  private xy = 0;

  static union(shapes: Shape[]): Shape {
    const union = new Shape();
    for (const shape of shapes) {
      union.area += shape.area;
      union.x += shape.x;
      union.y += shape.y;
      union.xx += shape.xx;
      union.yy += shape.yy;
      union.xy += shape.xy;
    }
    return union;
  }

  add(x: number, y: number): void {
    this.area++;
    this.x += x;
    this.y += y;
    this.xx += x * x;
    this.yy += y * y;
    this.xy += x * y;
  }

  get centre(): { x: number; y: number } {
    return { x: this.x / this.area, y: this.y / this.area };
  }

  /**
   * How many pixels larger the ellipse with the same moments is. This is zero for any ellipse and
   * grows with every waist, bend or hole.
   */
  get misfit(): number {
    const { x, y } = this.centre;
    const pixelVariance = 1 / 12;
    const xx = this.xx / this.area - x * x + pixelVariance;
    const yy = this.yy / this.area - y * y + pixelVariance;
    const xy = this.xy / this.area - x * y;
    return 4 * Math.PI * Math.sqrt(xx * yy - xy * xy) - this.area;
  }
}

export function discArea(diameter: number): number {
  return (Math.PI / 4) * diameter ** 2;
}

/** Objects below this area, a third of a nucleus across, are debris. */
export function debrisArea(diameter: number): number {
  return discArea(diameter / 3);
}

export function discDiameter(area: number): number {
  return Math.sqrt((4 / Math.PI) * area);
}
