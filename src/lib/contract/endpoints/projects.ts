import { z } from 'zod';
import { email, sharing } from '../accounts';
import type { Endpoint } from '../endpoint';
import { access, guest, invitation, project } from '../replies';
import * as requests from '../requests';
import { flag, P } from './parts';

const ofGuest = { path: `${P}/guest/`, access: 'owner', query: z.object({ email }) } as const;

export default {
  listProjects: {
    method: 'GET',
    path: '/api/v2/project/',
    access: 'reader',
    query: z.object({ is_owner: flag }),
    response: z.array(project)
  },
  createProject: {
    method: 'POST',
    path: '/api/v2/project/',
    access: 'user',
    body: requests.projectCreate,
    response: project,
    status: 201
  },
  getProject: { method: 'GET', path: `${P}/`, access: 'r', response: project },
  updateProject: {
    method: 'PATCH',
    path: `${P}/`,
    access: 'rw',
    body: requests.projectUpdate,
    response: project
  },
  deleteProject: { method: 'DELETE', path: `${P}/`, access: 'owner', status: 204 },
  starProject: { method: 'POST', path: `${P}/star/`, access: 'rw' },
  unstarProject: { method: 'POST', path: `${P}/unstar/`, access: 'rw' },
  getAccess: { method: 'GET', path: `${P}/access/`, access: 'reader', response: access },
  listGuests: { method: 'GET', path: `${P}/guest/`, access: 'owner', response: z.array(guest) },
  listInvitations: {
    method: 'GET',
    path: '/api/v2/project/invitation/',
    access: 'reader',
    response: z.array(invitation)
  },
  inviteGuest: { method: 'POST', ...ofGuest, body: sharing, status: 201 },
  updateGuest: { method: 'PATCH', ...ofGuest, body: sharing },
  removeGuest: { method: 'DELETE', ...ofGuest, status: 204 },
  acceptInvitation: { method: 'POST', path: `${P}/access/accept/`, access: 'reader' },
  leaveProject: { method: 'DELETE', path: `${P}/access/`, access: 'reader', status: 204 }
} as const satisfies Record<string, Endpoint>;
