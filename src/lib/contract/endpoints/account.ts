import { z } from 'zod';
import { ownUpdate } from '../accounts';
import type { Endpoint } from '../endpoint';
import { profileInfo, user } from '../replies';
import * as requests from '../requests';
import { flag } from './parts';

export default {
  alive: {
    method: 'GET',
    path: '/api/alive/',
    access: 'public',
    response: z.object({ alive: z.boolean(), version: z.string() })
  },
  signIn: {
    method: 'POST',
    path: '/auth/token/login/',
    access: 'public',
    isForm: true,
    body: requests.signIn,
    response: z.object({ access_token: z.string(), token_type: z.string() })
  },
  signOut: { method: 'POST', path: '/auth/token/logout/', access: 'account', status: 204 },
  currentUser: {
    method: 'GET',
    path: '/auth/current-user/',
    access: 'account',
    query: z.object({ group_ids_names: flag }),
    response: user
  },
  getProfileInfo: {
    method: 'GET',
    path: '/auth/current-user/profile-info/',
    access: 'account',
    response: profileInfo
  },
  viewerPaths: {
    method: 'GET',
    path: '/auth/current-user/allowed-viewer-paths/',
    access: 'account',
    response: z.array(z.string())
  },
  updateCurrentUser: {
    method: 'PATCH',
    path: '/auth/current-user/',
    access: 'user',
    body: ownUpdate,
    response: user
  }
} as const satisfies Record<string, Endpoint>;
