import { z } from 'zod';
import { groupChoice, groupCreate, userCreate, userGroup, userUpdate } from '../accounts';
import type { Endpoint } from '../endpoint';
import { user } from '../replies';
import { flag, integer } from './parts';

const USER = '/auth/users/{user_id}';
const GROUP = '/auth/group/{group_id}';
const access = 'admin';

export default {
  registerUser: {
    method: 'POST',
    path: '/auth/register/',
    access,
    body: userCreate,
    response: user,
    status: 201
  },
  listUsers: {
    method: 'GET',
    path: '/auth/users/',
    access,
    query: z.object({ profile_id: integer.optional() }),
    response: z.array(user)
  },
  getUser: {
    method: 'GET',
    path: `${USER}/`,
    access,
    query: z.object({ group_ids_names: flag }),
    response: user
  },
  updateUser: { method: 'PATCH', path: `${USER}/`, access, body: userUpdate, response: user },
  setUserGroups: {
    method: 'POST',
    path: `${USER}/set-groups/`,
    access,
    body: groupChoice,
    response: user
  },
  listUserGroups: {
    method: 'GET',
    path: '/auth/group/',
    access,
    query: z.object({ user_ids: flag }),
    response: z.array(userGroup)
  },
  createUserGroup: {
    method: 'POST',
    path: '/auth/group/',
    access,
    body: groupCreate,
    response: userGroup,
    status: 201
  },
  getUserGroup: { method: 'GET', path: `${GROUP}/`, access, response: userGroup },
  deleteUserGroup: { method: 'DELETE', path: `${GROUP}/`, access, status: 204 },
  addMember: { method: 'POST', path: `${GROUP}/add-user/{user_id}/`, access, response: userGroup },
  removeMember: {
    method: 'POST',
    path: `${GROUP}/remove-user/{user_id}/`,
    access,
    response: userGroup
  }
} as const satisfies Record<string, Endpoint>;
