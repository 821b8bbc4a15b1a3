import { z } from 'zod';
import { profile, profileCreate, resource, resourceCreate } from '../computing';
import type { Endpoint } from '../endpoint';

const RESOURCE = '/admin/v2/resource/{resource_id}';
const PROFILE = '/admin/v2/profile/{profile_id}';
const access = 'admin';

export default {
  listResources: {
    method: 'GET',
    path: '/admin/v2/resource/',
    access,
    response: z.array(resource)
  },
  createResource: {
    method: 'POST',
    path: '/admin/v2/resource/',
    access,
    body: resourceCreate,
    response: resource,
    status: 201
  },
  getResource: { method: 'GET', path: `${RESOURCE}/`, access, response: resource },
  replaceResource: {
    method: 'PUT',
    path: `${RESOURCE}/`,
    access,
    body: resourceCreate,
    response: resource
  },
  deleteResource: { method: 'DELETE', path: `${RESOURCE}/`, access, status: 204 },
  listResourceProfiles: {
    method: 'GET',
    path: `${RESOURCE}/profile/`,
    access,
    response: z.array(profile)
  },
  createProfile: {
    method: 'POST',
    path: `${RESOURCE}/profile/`,
    access,
    body: profileCreate,
    response: profile,
    status: 201
  },
  listProfiles: { method: 'GET', path: '/admin/v2/profile/', access, response: z.array(profile) },
  getProfile: { method: 'GET', path: `${PROFILE}/`, access, response: profile },
  replaceProfile: {
    method: 'PUT',
    path: `${PROFILE}/`,
    access,
    body: profileCreate,
    response: profile
  },
  deleteProfile: { method: 'DELETE', path: `${PROFILE}/`, access, status: 204 }
} as const satisfies Record<string, Endpoint>;
