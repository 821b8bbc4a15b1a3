import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { workflow } from '../replies';
import {
  template,
  templateCreate,
  templateFile,
  templatePage,
  templateUpdate,
  templateUse
} from '../templates';
import { flag, integer, P, paging, T, text } from './parts';

export default {
  listTemplates: {
    method: 'GET',
    path: `${T}/`,
    access: 'reader',
    query: paging.extend({
      template_id: integer.optional(),
      is_owner: flag,
      name: text,
      version: integer.optional(),
      user_email: text
    }),
    response: templatePage
  },
  createTemplate: {
    method: 'POST',
    path: `${T}/`,
    access: 'user',
    query: z.object({ workflow_id: integer, user_group_id: integer.optional() }),
    body: templateCreate,
    response: template,
    status: 201
  },
  importTemplate: {
    method: 'POST',
    path: `${T}/import/`,
    access: 'user',
    query: z.object({ user_group_id: integer.optional() }),
    body: templateFile,
    response: template,
    status: 201
  },
  getTemplate: { method: 'GET', path: `${T}/{template_id}/`, access: 'reader', response: template },
  updateTemplate: {
    method: 'PATCH',
    path: `${T}/{template_id}/`,
    access: 'user',
    body: templateUpdate,
    response: template
  },
  exportTemplate: {
    method: 'GET',
    path: `${T}/{template_id}/export/`,
    access: 'reader',
    response: templateFile
  },
  deleteTemplate: { method: 'DELETE', path: `${T}/{template_id}/`, access: 'user', status: 204 },
  useTemplate: {
    method: 'POST',
    path: `${P}/workflow/import-from-template/`,
    access: 'rw',
    query: z.object({ template_id: integer }),
    body: templateUse,
    response: workflow,
    status: 201
  }
} as const satisfies Record<string, Endpoint>;
