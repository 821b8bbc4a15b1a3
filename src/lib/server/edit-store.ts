import { createHash } from 'node:crypto';
import { access as checkAccess, constants } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import pLimit from 'p-limit';
import { AlertError } from '$lib/client/alert-error';
import { fieldErrors } from '$lib/contract/endpoint';
import { refreshConsolidated } from '$lib/disk/consolidated';
import { Draft, type FileChange } from '$lib/disk/draft';
import { reversed } from '$lib/disk/journal';
import { isInside, realPath } from '$lib/disk/real-path';
import { isStoreFolder } from '$lib/disk/store-folder';
import { PENDING_FILE, StoreHistory } from '$lib/disk/store-history';
import { planMetadata } from '$lib/ngff/edit/plan-metadata';
import { planLayout, planRegions } from '$lib/ngff/edit/plan-tables';
import { Conflict, Refusal } from '$lib/ngff/edit/refusal';
import { storeEdit, type EditStatus, type Preview } from '$lib/ngff/edit/request';
import { type FileAccess } from './file-access';
import { currentSettings } from './settings';

/** One edit at a time, so that a save under way is never taken for an interrupted one. */
const inTurn = pLimit(1);

function explain(error: unknown): never {
  if (error instanceof Conflict) throw new AlertError({ detail: error.message }, 409);
  if (!(error instanceof Refusal)) throw error;
  const detail = error.faults.map(({ at, message }) => ({
    type: 'value_error',
    loc: ['body', ...at],
    msg: message
  }));
  throw new AlertError({ detail }, 422);
}

function fingerprintOf(changes: FileChange[]): string {
  const hash = createHash('sha256');
  for (const { path, before, after } of changes)
    hash
      .update(`${path} ${before?.length} ${after?.length}`)
      .update(before ?? '')
      .update(after ?? '');
  return hash.digest('hex');
}

/** The edits that one user may make to one store. */
export class StoreEditor {
  private readonly history: StoreHistory;

  private constructor(
    private readonly access: FileAccess,
    private readonly readable: string[],
    private readonly opened: string,
    /** The outermost store around it. An image's well has its siblings, and its plate may have a summary of it. */
    private readonly top: string
  ) {
    this.history = new StoreHistory(top, join(currentSettings().home, 'undo'));
  }

  static async open(access: FileAccess, path: string): Promise<StoreEditor> {
    await access.requireReadable(path);
    const [readable, opened] = [await access.readableFolders(), realPath(path)];
    if (!isStoreFolder(opened))
      throw new AlertError({ detail: `${path} is not a Zarr folder.` }, 404);
    let top = opened;
    while (dirname(top) !== top && isStoreFolder(dirname(top)) && isInside(dirname(top), readable))
      top = dirname(top);
    return new StoreEditor(access, readable, opened, top);
  }

  async status(): Promise<EditStatus> {
    const readOnly = await this.requireWritable([]).then(
      () => undefined,
      (error: unknown) =>
        error instanceof AlertError
          ? error.message
          : 'The system does not let Platework write to this folder. Check its permissions, or edit a copy.'
    );
    return inTurn(() => {
      const { interrupted, latest } = this.history;
      return {
        readOnly,
        interrupted: interrupted?.summary,
        latest: latest && { id: latest.id, summary: latest.summary }
      };
    });
  }

  async preview(body: unknown): Promise<Preview> {
    return (await inTurn(() => this.plan(body)).catch(explain)).preview;
  }

  /** With `fingerprint`, it does what that preview showed or nothing. */
  save(body: unknown, fingerprint?: string | null): Promise<void> {
    return inTurn(async () => {
      const { preview, changes } = await this.plan(body);
      if (fingerprint && fingerprint !== preview.fingerprint)
        throw new Conflict('The files have changed since you reviewed this, so nothing was saved.');
      await this.history.commit({ summary: preview.summary, changes });
    }).catch(explain);
  }

  undo(id: string | null): Promise<void> {
    return inTurn(async () => {
      const { latest } = this.history;
      if (!latest || latest.id !== id) throw new Conflict('That is no longer the latest edit.');
      await this.requireWritable(latest.changes);
      const changes = reversed(latest.changes);
      await this.history.commit({
        summary: `Undoing: ${latest.summary}`,
        undoes: latest.id,
        changes
      });
    }).catch(explain);
  }

  recover(way: 'finish' | 'rollBack'): Promise<void> {
    return inTurn(async () => {
      const journal = this.history.interrupted;
      if (!journal) return;
      await this.requireWritable(journal.changes);
      const foreign = await this.history[way](journal);
      if (foreign.length > 0)
        throw new Conflict(
          `It is done, except for what has changed meanwhile: ${foreign.slice(0, 5).join(', ')}.`
        );
    }).catch(explain);
  }

  private async plan(body: unknown): Promise<{ preview: Preview; changes: FileChange[] }> {
    const parsed = storeEdit.safeParse(
      typeof body === 'object' ? { kind: 'metadata', ...body } : body
    );
    if (!parsed.success) throw new AlertError({ detail: fieldErrors('body', parsed.error) }, 422);
    const edit = parsed.data;
    const draft = new Draft(this.top, (file) => {
      if (realPath(file).startsWith(this.top + sep) || isInside(file, this.readable)) return;
      throw new AlertError({ detail: `${file} leads outside the folders that you may open.` }, 403);
    });
    const site = {
      top: draft.store(),
      opened: relative(this.top, this.opened).replaceAll(sep, '/')
    };
    const plan = await (edit.kind === 'metadata'
      ? planMetadata(site, edit)
      : edit.kind === 'regions'
        ? planRegions(site, edit)
        : planLayout(site, edit));
    refreshConsolidated(draft);
    const { changes } = draft;
    await this.requireWritable(changes);
    return {
      changes,
      preview: { ...plan, files: changes.length, fingerprint: fingerprintOf(changes) }
    };
  }

  private async requireWritable(changes: FileChange[]): Promise<void> {
    const paths = [PENDING_FILE, ...changes.map(({ path }) => path)];
    await this.access.requireWritable([this.opened, ...paths.map((path) => join(this.top, path))]);
    await checkAccess(this.top, constants.W_OK);
  }
}
