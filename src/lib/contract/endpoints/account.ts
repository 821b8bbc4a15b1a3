import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { profileInfo, user } from '../resources';
import { flag } from './parts';

export default {
  alive: {
    method: 'GET',
    path: '/api/alive/',
    isPublic: true,
    response: z.object({ alive: z.boolean(), version: z.string() })
  },
  signIn: {
    method: 'POST',
    path: '/auth/token/login/',
    isPublic: true,
    isForm: true,
    body: requests.signIn,
    response: z.object({ access_token: z.string(), token_type: z.string() })
  },
  signOut: { method: 'POST', path: '/auth/token/logout/', status: 204 },
  currentUser: {
    method: 'GET',
    path: '/auth/current-user/',
    query: z.object({ group_ids_names: flag }),
    response: user
  },
  getProfile: { method: 'GET', path: '/auth/current-user/profile-info/', response: profileInfo },
  viewerPaths: {
    method: 'GET',
    path: '/auth/current-user/allowed-viewer-paths/',
    response: z.array(z.string())
  }
} as const satisfies Record<string, Endpoint>;
