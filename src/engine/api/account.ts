import { createHash, timingSafeEqual } from 'node:crypto';
import { sign, verify } from 'hono/jwt';
import { version } from '../../../package.json';
import { CONTRACT_VERSION } from '$lib/contract/site';
import { datasets } from '../db/schema';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { Refusal } from './refusal';

const SIGN_IN_SECONDS = 30 * 24 * 3600;

/** Compares digests, so that the time taken tells nothing about the token. */
function isOwnerToken({ token }: Context, offered: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(offered), digest(token));
}

/** The owner's token, or one that signing in gave. Changing the first revokes the others. */
export async function isAccepted(context: Context, offered: string): Promise<boolean> {
  return (
    isOwnerToken(context, offered) ||
    verify(offered, context.token, 'HS256').then(Boolean, () => false)
  );
}

export const accountHandlers = {
  alive: () => ({ alive: true, version: `${CONTRACT_VERSION}+platework.${version}` }),

  // There is one account, and its password is its token. fractal-client keeps only a JWT that expires.
  async signIn(context, { body }) {
    if (!isOwnerToken(context, body.password)) throw new Refusal(400, 'LOGIN_BAD_CREDENTIALS');
    const claims = { sub: '1', exp: Math.floor(Date.now() / 1000) + SIGN_IN_SECONDS };
    return { access_token: await sign(claims, context.token), token_type: 'bearer' };
  },

  // The token stays valid. The proxy clears the browser's cookie.
  signOut: () => undefined,

  currentUser: ({ projectDirs }, { group_ids_names }) => ({
    id: 1,
    email: OWNER_EMAIL,
    is_active: true,
    is_superuser: true,
    is_verified: true,
    is_guest: false,
    profile_id: 1,
    project_dirs: projectDirs,
    slurm_accounts: [],
    oauth_accounts: [],
    group_ids_names: group_ids_names ? [] : null
  }),

  getProfile: () => ({
    has_profile: true,
    resource_name: 'This computer',
    profile_name: 'Owner',
    username: null
  }),

  viewerPaths({ db, projectDirs }) {
    const outputs = db.selectDistinct({ folder: datasets.zarr_dir }).from(datasets).all();
    return [...projectDirs, ...outputs.map(({ folder }) => folder)];
  }
} satisfies Partial<Handlers>;
