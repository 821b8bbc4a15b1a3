import { untrack } from 'svelte';
import type { EditRequest, EditStatus, Preview, Rename } from '$lib/ngff/edit/request';
import { reasonOf } from '$lib/zarr/errors';
import type { ViewerState } from '../viewer-state.svelte';

/** A step of a workflow that refers to a channel by a name. */
export interface Mention extends Rename {
  step: string;
}

/** The ways of changing a store, which whoever shows the viewer provides. */
export interface StoreWriter {
  status(): Promise<EditStatus>;
  preview(edit: EditRequest): Promise<Preview>;
  save(edit: EditRequest, fingerprint?: string): Promise<void>;
  undo(id: string): Promise<void>;
  recover(way: 'finish' | 'roll-back'): Promise<void>;
  mentionsOf(names: Rename[]): Promise<Mention[]>;
}

/** Changes the open store and then reads it again. It must be made while a component starts. */
export class Edits {
  status: EditStatus = $state.raw({});

  /** `writerOf` gives a writer, or the reason why there is none. */
  constructor(
    private readonly viewer: ViewerState,
    private readonly writerOf: () => StoreWriter | string
  ) {
    $effect(() => {
      if (viewer.openings) void untrack(() => this.refresh());
    });
  }

  get readOnly(): string | undefined {
    const writer = this.writerOf();
    return typeof writer === 'string' ? writer : this.status.readOnly;
  }

  get writer(): StoreWriter {
    const writer = this.writerOf();
    if (typeof writer === 'string') throw new Error(writer);
    return writer;
  }

  save(edit: EditRequest, fingerprint?: string): Promise<void> {
    return this.change(this.writer.save(edit, fingerprint));
  }

  undo(id: string): Promise<void> {
    return this.change(this.writer.undo(id));
  }

  recover(way: 'finish' | 'roll-back'): Promise<void> {
    return this.change(this.writer.recover(way));
  }

  private async change(writing: Promise<void>): Promise<void> {
    try {
      await writing;
    } catch (error) {
      // It may have been cut short.
      await this.refresh();
      throw error;
    }
    await this.viewer.open();
  }

  private async refresh(): Promise<void> {
    const writer = this.writerOf();
    this.status =
      typeof writer === 'string'
        ? {}
        : await writer.status().catch((error: unknown) => ({ readOnly: reasonOf(error) }));
  }
}
