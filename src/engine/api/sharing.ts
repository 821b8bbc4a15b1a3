import { and, eq, type SQL } from 'drizzle-orm';
import { standingIn, userOf } from '../accounts/standing';
import { guests, projects, users } from '../db/schema';
import type { Context, Handlers } from './context';
import { findProject } from './lookups';
import { conflict, found, Refusal } from './refusal';
import { userWithEmail } from './users';

type GuestKey = { project_id: number; user_id: number };

const isGuest = ({ project_id, user_id }: GuestKey): SQL | undefined =>
  and(eq(guests.project_id, project_id), eq(guests.user_id, user_id));

const findGuest = ({ db }: Context, key: GuestKey): typeof guests.$inferSelect =>
  found(db.select().from(guests).where(isGuest(key)).get(), 'The invitation');

function keyOf(
  context: Context,
  { project_id, email }: { project_id: number; email: string }
): GuestKey {
  const user = userWithEmail(context, email);
  if (!user)
    throw new Refusal(
      404,
      `Nobody here has the address ${email}. Check it, or ask an administrator to make the account.`
    );
  if (user.id === context.user.id) conflict('That is you, and you own the project.');
  return { project_id, user_id: user.id };
}

export const sharingHandlers = {
  getAccess(context, { project_id }) {
    const standing = found(standingIn(context.db, context.user.id, project_id), 'The project');
    const { email: owner_email } = userOf(context.db, findProject(context, { project_id }).user_id);
    return {
      is_owner: standing === 'owner',
      permissions: standing === 'owner' ? 'rwx' : standing,
      owner_email
    };
  },

  listGuests: ({ db }, { project_id }) =>
    db
      .select({
        email: users.email,
        is_verified: guests.is_verified,
        permissions: guests.permissions
      })
      .from(guests)
      .innerJoin(users, eq(guests.user_id, users.id))
      .where(eq(guests.project_id, project_id))
      .orderBy(users.email)
      .all(),

  listInvitations: ({ db, user }) =>
    db
      .select({
        project_id: projects.id,
        project_name: projects.name,
        owner_email: users.email,
        guest_permissions: guests.permissions
      })
      .from(guests)
      .innerJoin(projects, eq(guests.project_id, projects.id))
      .innerJoin(users, eq(projects.user_id, users.id))
      .where(and(eq(guests.user_id, user.id), eq(guests.is_verified, false)))
      .orderBy(projects.name)
      .all(),

  inviteGuest(context, call) {
    const key = keyOf(context, call);
    if (context.db.select().from(guests).where(isGuest(key)).get())
      conflict(`${call.email} has been invited already.`);
    context.db
      .insert(guests)
      .values({ ...key, ...call.body })
      .run();
  },

  updateGuest: (context, call) =>
    context.db
      .update(guests)
      .set(call.body)
      .where(isGuest(findGuest(context, keyOf(context, call))))
      .run(),

  removeGuest: (context, call) =>
    context.db
      .delete(guests)
      .where(isGuest(findGuest(context, keyOf(context, call))))
      .run(),

  acceptInvitation(context, { project_id }) {
    const guest = findGuest(context, { project_id, user_id: context.user.id });
    if (guest.is_verified) throw new Refusal(404, 'You have accepted this invitation already.');
    context.db.update(guests).set({ is_verified: true }).where(isGuest(guest)).run();
  },

  leaveProject(context, { project_id }) {
    const { db, user } = context;
    if (standingIn(db, user.id, project_id) === 'owner')
      conflict('You own this project, so you cannot leave it.');
    db.delete(guests)
      .where(isGuest(findGuest(context, { project_id, user_id: user.id })))
      .run();
  }
} satisfies Partial<Handlers>;
