import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import pLimit from 'p-limit';
import writeFileAtomic from 'write-file-atomic';
import { Conflict } from '../ngff/edit/refusal';
import { withFileLock } from './attributes';
import { areSame, readIfPresent, type FileChange } from './draft';
import { decodeJournal, encodeJournal, reversed, type Journal } from './journal';

/** It is in the store only while a save is under way, so that whoever opens it next can see that. */
export const PENDING_FILE = '.platework-edit.jsonl';
const UNDO_DEPTH = 20;
const WRITES_AT_ONCE = 16;

/** Makes edits of many files whole or not at all, and keeps the latest for undoing. */
export class StoreHistory {
  private readonly pendingFile: string;
  private readonly shelf: string;

  constructor(
    private readonly root: string,
    undoFolder: string
  ) {
    this.pendingFile = join(root, PENDING_FILE);
    this.shelf = join(undoFolder, createHash('sha256').update(root).digest('hex').slice(0, 32));
  }

  get interrupted(): Journal | undefined {
    const bytes = readIfPresent(this.pendingFile);
    return bytes && decodeJournal(bytes, this.pendingFile);
  }

  get latest(): (Journal & { id: string }) | undefined {
    const id = this.shelved.at(-1);
    const file = join(this.shelf, `${id}.jsonl`);
    return id === undefined ? undefined : { id, ...decodeJournal(readFileSync(file), file) };
  }

  async commit(journal: Journal): Promise<void> {
    if (this.interrupted)
      throw new Conflict('An earlier save was interrupted. Finish it or roll it back first.');
    const { changes } = journal;
    const refuse = (path: string): never => {
      throw new Conflict(`${join(this.root, path)} has changed meanwhile, so nothing was changed.`);
    };
    for (const { path, before } of changes)
      if (!areSame(readIfPresent(join(this.root, path)), before)) refuse(path);
    if (changes.length === 0) return;
    await writeFileAtomic(this.pendingFile, encodeJournal(journal));
    try {
      (await this.writeAll(changes)).forEach(refuse);
    } catch (error) {
      // If that fails too, the journal stays, and the edit shows as interrupted.
      await this.rollBack(journal).catch(() => {});
      throw error;
    }
    await this.close(journal);
  }

  /** Gives the paths that someone else has changed since. Those are left alone. */
  async finish(journal: Journal): Promise<string[]> {
    this.removeLeftovers(journal);
    const foreign = await this.writeAll(journal.changes);
    await this.close(journal);
    return foreign;
  }

  async rollBack(journal: Journal): Promise<string[]> {
    this.removeLeftovers(journal);
    const foreign = await this.writeAll(reversed(journal.changes));
    rmSync(this.pendingFile);
    return foreign;
  }

  private get shelved(): string[] {
    const names = existsSync(this.shelf) ? readdirSync(this.shelf) : [];
    return names.flatMap((name) => /^\d+(?=\.jsonl$)/.exec(name) ?? []).sort();
  }

  private async close(journal: Journal): Promise<void> {
    const { shelved } = this;
    const fileOf = (id: string | number): string => join(this.shelf, `${id}.jsonl`);
    if (!journal.undoes) {
      mkdirSync(this.shelf, { recursive: true });
      const id = Math.max(Date.now(), Number(shelved.at(-1) ?? 0) + 1);
      await writeFileAtomic(fileOf(id), encodeJournal(journal));
    }
    for (const id of journal.undoes ? [journal.undoes] : shelved.slice(0, 1 - UNDO_DEPTH))
      rmSync(fileOf(id), { force: true });
    rmSync(this.pendingFile);
  }

  private async writeAll(changes: FileChange[]): Promise<string[]> {
    const limit = pLimit(WRITES_AT_ONCE);
    const foreign: string[] = [];
    // New files come first and removals last, so that lists do not name what is absent meanwhile.
    for (const phase of [0, 1, 2]) {
      const due = changes.filter(({ before, after }) => (!after ? 2 : before ? 1 : 0) === phase);
      // Every write must have ended before a failure is acted on.
      const results = await Promise.allSettled(
        due.map((change) =>
          limit(async () => (await this.write(change)) || foreign.push(change.path))
        )
      );
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    }
    for (const { path, after } of changes) if (!after) this.removeEmptyFolders(path);
    return foreign;
  }

  /** False if the file is neither as it was nor as it is to be. */
  private async write({ path, before, after }: FileChange): Promise<boolean> {
    const file = join(this.root, path);
    if (!after && !existsSync(dirname(file))) return true;
    mkdirSync(dirname(file), { recursive: true });
    return withFileLock(file, async () => {
      const current = readIfPresent(file);
      if (!areSame(current, before)) return areSame(current, after);
      if (after) await writeFileAtomic(file, after);
      else rmSync(file);
      return true;
    });
  }

  /** An atomic write that is killed leaves its file's name with a long number added. */
  private removeLeftovers({ changes }: Journal): void {
    for (const file of changes.map(({ path }) => join(this.root, path))) {
      const [folder, name] = [dirname(file), basename(file)];
      for (const other of existsSync(folder) ? readdirSync(folder) : [])
        if (other.startsWith(name) && /^\.\d{5,10}$/.test(other.slice(name.length)))
          rmSync(join(folder, other));
    }
  }

  private removeEmptyFolders(path: string): void {
    for (let inside = dirname(path); inside !== '.'; inside = dirname(inside)) {
      const folder = join(this.root, inside);
      if (!existsSync(folder)) continue;
      if (readdirSync(folder).length > 0) return;
      rmdirSync(folder);
    }
  }
}
