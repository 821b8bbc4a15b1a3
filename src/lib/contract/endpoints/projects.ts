import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import * as requests from '../requests';
import { access, guest, invitation, project } from '../resources';
import { flag, P } from './parts';

export default {
  listProjects: {
    method: 'GET',
    path: '/api/v2/project/',
    query: z.object({ is_owner: flag }),
    response: z.array(project)
  },
  createProject: {
    method: 'POST',
    path: '/api/v2/project/',
    body: requests.projectCreate,
    response: project,
    status: 201
  },
  getProject: { method: 'GET', path: `${P}/`, response: project },
  updateProject: {
    method: 'PATCH',
    path: `${P}/`,
    body: requests.projectUpdate,
    response: project
  },
  deleteProject: { method: 'DELETE', path: `${P}/`, status: 204 },
  starProject: { method: 'POST', path: `${P}/star/` },
  unstarProject: { method: 'POST', path: `${P}/unstar/` },
  getAccess: { method: 'GET', path: `${P}/access/`, response: access },
  listGuests: { method: 'GET', path: `${P}/guest/`, response: z.array(guest) },
  listInvitations: {
    method: 'GET',
    path: '/api/v2/project/invitation/',
    response: z.array(invitation)
  }
} as const satisfies Record<string, Endpoint>;
