import { z } from 'zod';
import { paging } from './replies';
import { name, wholeNumber, workflowCreate, workflowImport } from './requests';

// A template is a workflow kept outside any project, under a name and a version number.

export const templateCreate = workflowCreate.extend({ version: wholeNumber(1) });
export const templateFile = templateCreate.extend({ data: workflowImport });
export const templateUpdate = workflowCreate
  .pick({ description: true })
  .extend({ user_group_id: wholeNumber().nullish() });
export const templateUse = z.strictObject({
  name: name.nullish(),
  /** By the step's position, from 0. */
  override_versions: z.record(z.string().regex(/^\d+$/), name).default({})
});

export const template = z.object({
  ...templateFile.shape,
  id: z.number(),
  user_email: z.string(),
  user_group_id: z.number().nullable(),
  timestamp_created: z.string(),
  timestamp_last_used: z.string(),
  fractal_server_version: z.string()
});

/** The versions of one template, newest first. */
const templateGroup = z.object({
  user_email: z.string(),
  template_name: z.string(),
  templates: z.array(z.object({ template_id: z.number(), template_version: z.number() }))
});

export const templatePage = z.object({
  ...paging,
  items: z.array(templateGroup),
  email_list: z.array(z.string())
});

export type TemplateFile = z.infer<typeof templateFile>;
export type TemplateGroup = z.infer<typeof templateGroup>;
