import { and, eq } from 'drizzle-orm';
import type { UserGroup } from '$lib/contract/accounts';
import { groupIdsOf } from '../accounts/standing';
import { atomically } from '../db/database';
import { EVERYONE_ID, memberships, userGroups } from '../db/schema';
import type { Context, Handlers } from './context';
import { conflict, forbid, found } from './refusal';
import { findUser, presentUser } from './users';

const STAYS = 'Everyone belongs to the group "All", which cannot be changed.';

function findUserGroup(
  { db }: Context,
  { group_id }: { group_id: number }
): UserGroup & { user_ids: number[] } {
  const group = found(
    db.select().from(userGroups).where(eq(userGroups.id, group_id)).get(),
    'The group'
  );
  const members = db
    .select()
    .from(memberships)
    .where(eq(memberships.group_id, group_id))
    .orderBy(memberships.user_id)
    .all();
  return { ...group, user_ids: members.map(({ user_id }) => user_id) };
}

/** A group to share something with. Users may share only with their own groups, and administrators with any. */
export function requireAudience(
  context: Context,
  group_id: number | null | undefined
): number | null {
  if (group_id == null) return null;
  const { name } = findUserGroup(context, { group_id });
  if (!context.user.is_superuser && !groupIdsOf(context.db, context.user.id).includes(group_id))
    forbid(`You are not in the group "${name}". Choose one of your own.`);
  return group_id;
}

export const userGroupHandlers = {
  listUserGroups: (context, { user_ids }) =>
    context.db
      .select()
      .from(userGroups)
      .orderBy(userGroups.id)
      .all()
      .map((row) =>
        user_ids ? findUserGroup(context, { group_id: row.id }) : { ...row, user_ids: null }
      ),

  createUserGroup({ db }, { body }) {
    if (db.select().from(userGroups).where(eq(userGroups.name, body.name)).get())
      conflict(`There is already a group named "${body.name}". Choose another name.`);
    return { ...db.insert(userGroups).values(body).returning().get(), user_ids: [] };
  },

  getUserGroup: findUserGroup,

  deleteUserGroup(context, call) {
    const { id } = findUserGroup(context, call);
    if (id === EVERYONE_ID) conflict(STAYS);
    context.db.delete(userGroups).where(eq(userGroups.id, id)).run();
  },

  addMember(context, { group_id, user_id }) {
    const [group, user] = [findUserGroup(context, { group_id }), findUser(context, { user_id })];
    if (group.user_ids.includes(user_id)) conflict(`${user.email} is already in "${group.name}".`);
    context.db.insert(memberships).values({ group_id, user_id }).run();
    return findUserGroup(context, { group_id });
  },

  removeMember(context, { group_id, user_id }) {
    const [group, user] = [findUserGroup(context, { group_id }), findUser(context, { user_id })];
    if (group_id === EVERYONE_ID) conflict(STAYS);
    if (!group.user_ids.includes(user_id)) conflict(`${user.email} is not in "${group.name}".`);
    context.db
      .delete(memberships)
      .where(and(eq(memberships.group_id, group_id), eq(memberships.user_id, user_id)))
      .run();
    return findUserGroup(context, { group_id });
  },

  setUserGroups(context, { user_id, body: { group_ids } }) {
    const [{ db }, user] = [context, findUser(context, { user_id })];
    for (const group_id of group_ids) findUserGroup(context, { group_id });
    if (!group_ids.includes(EVERYONE_ID)) conflict(STAYS);
    atomically(db, () => {
      db.delete(memberships).where(eq(memberships.user_id, user_id)).run();
      db.insert(memberships)
        .values(group_ids.map((group_id) => ({ group_id, user_id })))
        .run();
    });
    return presentUser(context, user, true);
  }
} satisfies Partial<Handlers>;
