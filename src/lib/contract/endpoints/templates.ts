import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { workflow } from '../resources';
import {
  template,
  templateCreate,
  templateFile,
  templatePage,
  templateUpdate,
  templateUse
} from '../templates';
import { integer, P, paging, T, text } from './parts';

export default {
  listTemplates: {
    method: 'GET',
    path: `${T}/`,
    query: paging.extend({
      template_id: integer.optional(),
      name: text,
      version: integer.optional(),
      user_email: text
    }),
    response: templatePage
  },
  createTemplate: {
    method: 'POST',
    path: `${T}/`,
    query: z.object({ workflow_id: integer }),
    body: templateCreate,
    response: template,
    status: 201
  },
  importTemplate: {
    method: 'POST',
    path: `${T}/import/`,
    body: templateFile,
    response: template,
    status: 201
  },
  getTemplate: { method: 'GET', path: `${T}/{template_id}/`, response: template },
  updateTemplate: {
    method: 'PATCH',
    path: `${T}/{template_id}/`,
    body: templateUpdate,
    response: template
  },
  exportTemplate: { method: 'GET', path: `${T}/{template_id}/export/`, response: templateFile },
  deleteTemplate: { method: 'DELETE', path: `${T}/{template_id}/`, status: 204 },
  useTemplate: {
    method: 'POST',
    path: `${P}/workflow/import-from-template/`,
    query: z.object({ template_id: integer }),
    body: templateUse,
    response: workflow,
    status: 201
  }
} as const satisfies Record<string, Endpoint>;
