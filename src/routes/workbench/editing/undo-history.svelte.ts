import { AlertError } from '$lib/client/alert-error';

/** Both directions resolve to what should be shown afterwards. */
export interface Change<Shown> {
  undo(): Promise<Shown>;
  redo(): Promise<Shown>;
}

export type Direction = keyof Change<unknown>;

export class UndoHistory<Shown> {
  private stacks: Record<Direction, Change<Shown>[]> = $state.raw({ undo: [], redo: [] });

  can(direction: Direction): boolean {
    return this.stacks[direction].length > 0;
  }

  record(change: Change<Shown>): void {
    this.stacks = { undo: [...this.stacks.undo, change], redo: [] };
  }

  /** A change that fails can be tried again, unless what it is about no longer exists. */
  async travel(direction: Direction): Promise<Shown | undefined> {
    const change = this.stacks[direction].at(-1);
    if (!change) return undefined;
    const drop = (): void =>
      void (this.stacks = {
        ...this.stacks,
        [direction]: this.stacks[direction].filter((each) => each !== change)
      });
    const shown = await change[direction]().catch((error: unknown) => {
      if (error instanceof AlertError && error.status === 404) drop();
      throw error;
    });
    drop();
    const opposite = direction === 'undo' ? 'redo' : 'undo';
    this.stacks = { ...this.stacks, [opposite]: [...this.stacks[opposite], change] };
    return shown;
  }
}
