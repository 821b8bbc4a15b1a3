import { eq } from 'drizzle-orm';
import type { User } from '$lib/contract/replies';
import { isInside, within } from '$lib/disk/real-path';
import { quoteAll } from '$lib/text/wording';
import { projectDirsOf } from '../accounts/folders';
import { hashPassword } from '../accounts/passwords';
import { atomically } from '../db/database';
import {
  datasets,
  EVERYONE_ID,
  memberships,
  OWNER_ID,
  userGroups,
  users,
  type UserRow
} from '../db/schema';
import { findProfile } from './computing';
import type { Context, Handlers, Services } from './context';
import { hasChanges } from './lookups';
import { conflict, found, Refusal, refuseField } from './refusal';

export function presentUser(services: Services, row: UserRow, withGroups = false): User {
  const groups = withGroups
    ? services.db
        .select()
        .from(userGroups)
        .innerJoin(memberships, eq(userGroups.id, memberships.group_id))
        .where(eq(memberships.user_id, row.id))
        .orderBy(userGroups.id)
        .all()
    : undefined;
  return {
    ...row,
    project_dirs: projectDirsOf(services, row),
    oauth_accounts: [],
    group_ids_names: groups?.map(({ user_groups: { id, name } }) => [id, name]) ?? null
  };
}

export function findUser({ db }: Services, { user_id }: { user_id: number }): UserRow {
  return found(db.select().from(users).where(eq(users.id, user_id)).get(), 'The user');
}

export const userWithEmail = ({ db }: Services, email: string): UserRow | undefined =>
  db.select().from(users).where(eq(users.email, email)).get();

function requireSound(
  context: Context,
  user: Pick<UserRow, 'is_superuser' | 'is_guest' | 'profile_id' | 'project_dirs'>
): void {
  if (user.is_superuser && user.is_guest) conflict('An administrator cannot be a guest.');
  if (user.profile_id !== null) findProfile(context, { profile_id: user.profile_id });
  const tooWide =
    !user.is_superuser && user.project_dirs.find((folder) => isInside(context.home, [folder]));
  if (tooWide)
    refuseField(
      'project_dirs',
      `${tooWide} holds Platework's own home folder, with its token and everyone's logs. Choose a folder beside it.`
    );
}

function requireDatasetsKept(context: Context, before: UserRow, after: UserRow): void {
  const [wasInside, staysInside] = [before, after].map((user) =>
    within(projectDirsOf(context, user))
  );
  const stranded = context.db
    .select()
    .from(datasets)
    .where(eq(datasets.user_id, before.id))
    .all()
    .filter(({ zarr_dir }) => wasInside(zarr_dir) && !staysInside(zarr_dir));
  if (stranded.length > 0)
    conflict(
      `The user would lose the folders of ${quoteAll(stranded.slice(0, 5).map(({ name }) => name))}. Keep that folder, or have those datasets deleted first.`
    );
}

export const userHandlers = {
  async registerUser(
    context,
    { body: { password, email, project_dirs, slurm_accounts = [], is_guest = false, profile_id } }
  ) {
    const { db } = context;
    const password_hash = await hashPassword(password);
    if (userWithEmail(context, email)) throw new Refusal(400, 'REGISTER_USER_ALREADY_EXISTS');
    const values = {
      email,
      password_hash,
      project_dirs,
      slurm_accounts,
      is_guest,
      is_active: true,
      is_superuser: false,
      profile_id: profile_id === undefined ? context.user.profile_id : profile_id
    };
    requireSound(context, values);
    return atomically(db, () => {
      const row = db.insert(users).values(values).returning().get();
      db.insert(memberships).values({ user_id: row.id, group_id: EVERYONE_ID }).run();
      return presentUser(context, row);
    });
  },

  listUsers: (context, { profile_id }) =>
    context.db
      .select()
      .from(users)
      .where(profile_id === undefined ? undefined : eq(users.profile_id, profile_id))
      .orderBy(users.id)
      .all()
      .map((row) => presentUser(context, row)),

  getUser: (context, call) =>
    presentUser(context, findUser(context, call), call.group_ids_names ?? true),

  async updateUser(context, { user_id, body: { password, ...changes } }) {
    const { db, tokens, ownerDirs } = context;
    const password_hash = password && (await hashPassword(password));
    const before = findUser(context, { user_id });
    // The folders of the command line are not stored, so that they go when the flags do.
    if (user_id === OWNER_ID && changes.project_dirs)
      changes.project_dirs = changes.project_dirs.filter((folder) => !ownerDirs.includes(folder));
    const after = { ...before, ...changes } as UserRow;
    if (changes.email && (userWithEmail(context, changes.email) ?? before).id !== user_id)
      throw new Refusal(400, 'UPDATE_USER_EMAIL_ALREADY_EXISTS');
    if (
      user_id === OWNER_ID &&
      !(after.is_active && after.is_superuser && after.is_verified && after.profile_id !== null)
    )
      conflict(
        'The owner always stays an active, verified administrator with a profile, so that nobody is locked out.'
      );
    requireSound(context, after);
    requireDatasetsKept(context, before, after);
    atomically(db, () => {
      if (hasChanges({ ...changes, password_hash }))
        db.update(users)
          .set({ ...changes, password_hash })
          .where(eq(users.id, user_id))
          .run();
      if (password_hash || !after.is_active)
        tokens.revokeAll(user_id, after.is_active ? context.tokenId : undefined);
    });
    return presentUser(context, findUser(context, { user_id }), true);
  },

  revokeUserTokens: (context, call) => context.tokens.revokeAll(findUser(context, call).id)
} satisfies Partial<Handlers>;
