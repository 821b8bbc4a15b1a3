/** Sets of the numbers from 1 on, which can be joined. Each goes by its smallest member. */
export class UnionFind {
  count = 0;
  private parents = new Uint32Array(256);

  constructor(count = 0) {
    while (this.count < count) this.add();
  }

  add(): number {
    const id = ++this.count;
    if (id === this.parents.length) {
      const larger = new Uint32Array(2 * id);
      larger.set(this.parents);
      this.parents = larger;
    }
    return (this.parents[id] = id);
  }

  find(id: number): number {
    const { parents } = this;
    while (parents[id] !== id) id = parents[id] = parents[parents[id]];
    return id;
  }

  join(a: number, b: number): number {
    const first = this.find(a);
    const second = this.find(b);
    return first < second ? (this.parents[second] = first) : (this.parents[first] = second);
  }
}
