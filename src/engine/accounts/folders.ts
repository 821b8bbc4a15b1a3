import { join } from 'node:path';
import { inArray } from 'drizzle-orm';
import type { Bounds, Reach } from '$lib/contract/task-protocol';
import { outermost, within } from '$lib/disk/real-path';
import { isS3 } from '$lib/text/paths';
import type { Database } from '../db/database';
import { datasets, OWNER_ID, type UserRow } from '../db/schema';
import { reaches, standingsOf, userOf } from './standing';

interface Site {
  db: Database;
  home: string;
  /** From the command line. */
  ownerDirs: string[];
  isUnconfined: boolean;
}

export const examplesFolderOf = ({ home }: Pick<Site, 'home'>): string => join(home, 'examples');

/** New datasets go into the first. */
export const projectDirsOf = ({ ownerDirs }: Site, user: UserRow): string[] =>
  user.id === OWNER_ID ? [...new Set([...user.project_dirs, ...ownerDirs])] : user.project_dirs;

/** The user's own folders, and those of the datasets in their projects. */
export function boundsOf(site: Site, user: UserRow): Bounds {
  const { db } = site;
  const standings = standingsOf(db, user.id);
  const tests = new Map<number, (path: string) => boolean>();
  // A dataset's folder may have been swapped for a link, so it counts only while it is in its author's folders.
  function isSound({ user_id, zarr_dir }: typeof datasets.$inferSelect): boolean {
    if (!tests.has(user_id)) {
      const author = userOf(db, user_id);
      tests.set(user_id, author.is_superuser ? () => true : within(author.project_dirs));
    }
    return !!tests.get(user_id)?.(zarr_dir);
  }
  const sound = db
    .select()
    .from(datasets)
    .where(inArray(datasets.project_id, [...standings.keys()]))
    .all()
    .filter(isSound);
  const own = projectDirsOf(site, user);
  const changeable = sound.filter(({ project_id }) => reaches(standings.get(project_id), 'rw'));
  return {
    readable: [...own, ...sound.map(({ zarr_dir }) => zarr_dir), examplesFolderOf(site)],
    writable: user.is_guest ? [] : [...own, ...changeable.map(({ zarr_dir }) => zarr_dir)]
  };
}

/** An administrator could take any folder, so what they may read they may also hand to any task. */
export function reachWithin(
  user: Pick<UserRow, 'is_superuser' | 'project_dirs'>,
  { readable, writable }: Bounds,
  home: string
): Reach {
  return user.is_superuser
    ? { bounds: { readable, writable: readable }, cwd: process.cwd(), allowsWeb: true }
    : {
        bounds: { readable, writable },
        cwd: user.project_dirs.find((folder) => !isS3(folder)) ?? examplesFolderOf({ home }),
        allowsWeb: false
      };
}

/** The folders travel in one variable, so those inside others are left out. `zarrDir` stays, since it may be an administrator's link. */
export function reachOf(site: Site, user: UserRow, zarrDir: string): Reach {
  if (site.isUnconfined) return { cwd: process.cwd(), allowsWeb: true };
  const { readable, writable } = boundsOf(site, user);
  const trimmed = (folders: string[]): string[] => [
    ...new Set([...outermost(folders), ...folders.filter((folder) => folder === zarrDir)])
  ];
  return reachWithin(user, { readable: trimmed(readable), writable: trimmed(writable) }, site.home);
}
