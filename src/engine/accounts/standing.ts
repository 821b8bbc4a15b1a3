import { and, eq, inArray, or, type SQL } from 'drizzle-orm';
import type { Permissions } from '$lib/contract/accounts';
import type { Database } from '../db/database';
import {
  guests,
  memberships,
  projects,
  users,
  type taskGroups,
  type templates,
  type UserRow
} from '../db/schema';

export type Standing = Permissions | 'owner';

const RANKS: Standing[] = ['r', 'rw', 'rwx', 'owner'];

export const reaches = (standing: Standing | undefined, needed: Standing): boolean =>
  !!standing && RANKS.indexOf(standing) >= RANKS.indexOf(needed);

/** By project. An invitation counts once it is accepted, and administrators have no standing of their own. */
export function standingsOf(
  db: Database,
  userId: number,
  projectId?: number
): Map<number, Standing> {
  const only = (column: typeof projects.id | typeof guests.project_id): SQL | undefined =>
    projectId === undefined ? undefined : eq(column, projectId);
  const owned = db
    .select({ id: projects.id })
    .from(projects)
    .where(and(eq(projects.user_id, userId), only(projects.id)))
    .all();
  const shared =
    projectId !== undefined && owned.length > 0
      ? []
      : db
          .select()
          .from(guests)
          .where(
            and(eq(guests.user_id, userId), eq(guests.is_verified, true), only(guests.project_id))
          )
          .all();
  return new Map<number, Standing>([
    ...owned.map(({ id }) => [id, 'owner'] as const),
    ...shared.map(({ project_id, permissions }) => [project_id, permissions] as const)
  ]);
}

export const standingIn = (db: Database, userId: number, projectId: number): Standing | undefined =>
  standingsOf(db, userId, projectId).get(projectId);

export const groupIdsOf = (db: Database, userId: number): number[] =>
  db
    .select()
    .from(memberships)
    .where(eq(memberships.user_id, userId))
    .all()
    .map(({ group_id }) => group_id);

/** The packages or templates that are the user's own, or shared with one of their groups. */
export const isOpenTo = (
  db: Database,
  { id }: UserRow,
  table: typeof taskGroups | typeof templates
): SQL | undefined =>
  or(
    eq(table.user_id, id),
    inArray(
      table.user_group_id,
      db.select({ id: memberships.group_id }).from(memberships).where(eq(memberships.user_id, id))
    )
  );

/** Users are switched off and never deleted, so every id has one. */
export const userOf = (db: Database, id: number): UserRow =>
  db.select().from(users).where(eq(users.id, id)).get() as UserRow;
