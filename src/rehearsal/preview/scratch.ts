import {
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  utimesSync,
  writeFileSync
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { ListedImage } from '$lib/contract/images';
import type { PreviewErrand } from '$lib/contract/rehearsal';
import { grant } from '$lib/disk/bounds';
import { detailsOf, digestOf, listFiles } from '$lib/disk/listing';
import { removeFolder, withStaging } from '$lib/disk/staging';

const NOTES = 'state.json';

/** What a step left behind. Paths start at the state's folder. */
export interface Outcome {
  images: ListedImage[];
  lines: string[];
  warnings: string[];
  /** The folders of the files that it wrote. */
  written: string[];
}

/** A small dataset, which never changes once it is there. */
export interface State extends Outcome {
  key: string;
  folder: string;
}

/** States by what they were made from. Those used longest ago make room for new ones. */
export class Scratch {
  constructor(private readonly settings: PreviewErrand['scratch']) {}

  find(recipe: unknown): State | undefined {
    const key = this.keyOf(recipe);
    const folder = join(this.settings.folder, key);
    try {
      const outcome: Outcome = JSON.parse(readFileSync(join(folder, NOTES), 'utf8'));
      utimesSync(folder, new Date(), new Date());
      grant(folder);
      return { ...outcome, key, folder };
    } catch {
      return undefined;
    }
  }

  async make(
    recipe: unknown,
    build: (folder: string) => Promise<Outcome>,
    from?: State
  ): Promise<State> {
    const key = this.keyOf(recipe);
    const folder = join(this.settings.folder, key);
    return withStaging(this.settings.folder, async (staged) => {
      const outcome = await build(staged);
      const bytes = (await listFiles(staged)).reduce((sum, { size }) => sum + size, 0);
      this.makeRoom(bytes, from);
      writeFileSync(join(staged, NOTES), JSON.stringify({ ...outcome, bytes }));
      try {
        renameSync(staged, folder);
      } catch (error) {
        // Another process has made the same meanwhile.
        if (!this.find(recipe)) throw error;
      }
      grant(folder);
      return { ...outcome, key, folder };
    });
  }

  private keyOf(recipe: unknown): string {
    return `${this.settings.owner}-${digestOf(recipe)}`;
  }

  private makeRoom(needed: number, kept: State | undefined): void {
    const { folder, bytes: limit } = this.settings;
    const states = readdirSync(folder).flatMap((key) => {
      try {
        const { bytes } = JSON.parse(readFileSync(join(folder, key, NOTES), 'utf8'));
        return { key, bytes: Number(bytes), used: Number(detailsOf(join(folder, key))?.mtimeMs) };
      } catch {
        return [];
      }
    });
    let total = needed + (states.find(({ key }) => key === kept?.key)?.bytes ?? 0);
    if (total > limit) throw new Error(tooLarge(limit));
    for (const { key, bytes } of states
      .filter((each) => each.key !== kept?.key)
      .sort((a, b) => b.used - a.used))
      if ((total += bytes) > limit) removeFolder(join(folder, key));
  }
}

export const tooLarge = (limit: number): string =>
  `This is too large for the ${Math.round(limit / 2 ** 20)} MB that previews may use. Choose a single field, or raise PLATEWORK_PREVIEW_MB.`;

/** A built-in task never writes into an existing file, so links serve. Any other task gets copies. */
export async function copyState(
  { folder }: State,
  target: string,
  mayLink: boolean
): Promise<void> {
  let made = '';
  for (const { path } of await listFiles(folder, [NOTES])) {
    const [from, to] = [join(folder, path), join(target, path)];
    if (dirname(to) !== made) mkdirSync((made = dirname(to)), { recursive: true });
    try {
      if (mayLink) linkSync(from, to);
    } catch {
      // Not every file system has links.
      mayLink = false;
    }
    if (!mayLink) copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
}
