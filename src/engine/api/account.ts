import { createHash, timingSafeEqual } from 'node:crypto';
import { version } from '../../../package.json';
import { datasets } from '../db/schema';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { Refusal } from './refusal';

/** The fractal-server release whose contract the engine speaks. */
export const CONTRACT_VERSION = '2.24.2';

/** Compares digests, so that the time taken tells nothing about the token. */
export function isOwnerToken({ token }: Context, offered: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(offered), digest(token));
}

export const accountHandlers = {
  alive: () => ({ alive: true, version: `${CONTRACT_VERSION}+platework.${version}` }),

  // There is one account, and its password is its token.
  signIn(context, { body }) {
    if (!isOwnerToken(context, body.password)) throw new Refusal(400, 'LOGIN_BAD_CREDENTIALS');
    return { access_token: context.token, token_type: 'bearer' };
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

  viewerPaths({ db, projectDirs }) {
    const outputs = db.selectDistinct({ folder: datasets.zarr_dir }).from(datasets).all();
    return [...projectDirs, ...outputs.map(({ folder }) => folder)];
  }
} satisfies Partial<Handlers>;
