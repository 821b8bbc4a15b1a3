import { eq } from 'drizzle-orm';
import { version } from '../../../package.json';
import { CONTRACT_VERSION } from '$lib/contract/site';
import { boundsOf } from '../accounts/folders';
import { hashPassword, matchesHash } from '../accounts/passwords';
import { userOf } from '../accounts/standing';
import { atomically } from '../db/database';
import { OWNER_ID, users, type UserRow } from '../db/schema';
import { placeOf } from './computing';
import type { Handlers, PublicContext } from './context';
import { hasChanges } from './lookups';
import { found, Refusal, refuseField } from './refusal';
import { presentUser, userWithEmail } from './users';

const SIGN_IN_DAYS = 30;

/** The owner's token serves as the owner's password, under any name, and is never locked out. */
async function whoseIs(
  context: PublicContext,
  email: string,
  password: string
): Promise<UserRow | undefined> {
  const { db, tokens, rates, address } = context;
  if (tokens.isOwners(password)) return userOf(db, OWNER_ID);
  const user = userWithEmail(context, email);
  const isRight = await rates.guess(email.slice(0, 254), address, () =>
    matchesHash(password, user?.password_hash)
  );
  // It may have been changed while the hash was worked out.
  const current = user && userOf(db, user.id);
  return isRight && current?.is_active && current.password_hash === user?.password_hash
    ? current
    : undefined;
}

export const accountHandlers = {
  alive: () => ({ alive: true, version: `${CONTRACT_VERSION}+platework.${version}` }),

  async signIn(context, { body }) {
    const user = await whoseIs(context, body.username.trim().toLowerCase(), body.password);
    if (!user) throw new Refusal(400, 'LOGIN_BAD_CREDENTIALS');
    return { ...(await context.tokens.issue(user.id, SIGN_IN_DAYS)), token_type: 'bearer' };
  },

  signOut: ({ tokens, tokenId }) => tokenId && tokens.revoke(tokenId),

  currentUser: (context, call) => presentUser(context, context.user, call.group_ids_names),

  updateCurrentUser(context, { body }) {
    const { db, user } = context;
    if (hasChanges(body)) db.update(users).set(body).where(eq(users.id, user.id)).run();
    return presentUser(context, userOf(db, user.id));
  },

  getProfileInfo(context) {
    const place = placeOf(context, context.user);
    return {
      has_profile: !!place,
      resource_name: place?.resource.name ?? null,
      profile_name: place?.profileName ?? null,
      username: null
    };
  },

  viewerPaths(context) {
    const { user } = context;
    return user.is_verified && user.profile_id !== null ? boundsOf(context, user).readable : [];
  },

  async changePassword(context, { body }) {
    const { db, user, tokens, tokenId } = context;
    if ((await whoseIs(context, user.email, body.current_password))?.id !== user.id)
      refuseField('current_password', 'That is not your password.');
    const password_hash = await hashPassword(body.password);
    atomically(db, () => {
      db.update(users).set({ password_hash }).where(eq(users.id, user.id)).run();
      tokens.revokeAll(user.id, tokenId);
    });
  },

  listTokens: ({ tokens, user, tokenId }) =>
    tokens.list(user.id).map((row) => ({ ...row, is_current: row.id === tokenId })),

  createToken: async ({ tokens, user }, { body }) => ({
    ...(await tokens.issue(user.id, body.days, body.name)),
    is_current: false
  }),

  revokeToken: ({ tokens, user }, { token_id }) =>
    tokens.revoke(
      found(
        tokens.list(user.id).find(({ id }) => id === token_id),
        'The token'
      ).id
    )
} satisfies Partial<Handlers>;
