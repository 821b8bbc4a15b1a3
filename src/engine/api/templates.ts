import { and, desc, eq } from 'drizzle-orm';
import type { TemplateFile, TemplateGroup } from '$lib/contract/templates';
import { workflowExport } from '$lib/contract/resources';
import { templates, workflows } from '../db/schema';
import { CONTRACT_VERSION } from './account';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { pageOf } from './paging';
import { conflict, found } from './refusal';
import { workflowFileHandlers } from './workflow-files';

type TemplateRow = typeof templates.$inferSelect;

const OWNED = {
  user_email: OWNER_EMAIL,
  user_group_id: null,
  fractal_server_version: CONTRACT_VERSION
};

function findTemplate({ db }: Context, { template_id }: { template_id: number }): TemplateRow {
  return found(
    db.select().from(templates).where(eq(templates.id, template_id)).get(),
    'The template'
  );
}

function insertTemplate({ db }: Context, file: TemplateFile): TemplateRow & typeof OWNED {
  const { name, version, data } = file;
  if (data.task_list.length === 0) conflict('A template needs at least one step. Add one first.');
  const isTwin = and(eq(templates.name, name), eq(templates.version, version));
  if (db.select().from(templates).where(isTwin).get())
    conflict(
      `There is already a version ${version} of the template "${name}". Choose another name or version.`
    );
  return { ...db.insert(templates).values(file).returning().get(), ...OWNED };
}

export const templateHandlers = {
  listTemplates({ db }, call) {
    const groups = new Map<string, TemplateGroup>();
    for (const { id, name, version } of db
      .select()
      .from(templates)
      .orderBy(templates.name, desc(templates.version))
      .all()) {
      const group = groups.get(name) ?? {
        user_email: OWNER_EMAIL,
        template_name: name,
        templates: []
      };
      group.templates.push({ template_id: id, template_version: version });
      groups.set(name, group);
    }
    return {
      ...pageOf([...groups.values()], call),
      email_list: groups.size > 0 ? [OWNER_EMAIL] : []
    };
  },

  createTemplate(context, { workflow_id, body }) {
    const workflow = context.db.select().from(workflows).where(eq(workflows.id, workflow_id)).get();
    const { project_id } = found(workflow, 'The workflow');
    const data = workflowExport.parse(
      workflowFileHandlers.exportWorkflow(context, { project_id, workflow_id })
    );
    return insertTemplate(context, { ...body, data });
  },

  importTemplate: (context, { body }) => insertTemplate(context, body),

  getTemplate: (context, call) => ({ ...findTemplate(context, call), ...OWNED }),

  exportTemplate(context, call) {
    const { name, version, description, data } = findTemplate(context, call);
    return { name, version, description, data };
  },

  deleteTemplate(context, call) {
    context.db
      .delete(templates)
      .where(eq(templates.id, findTemplate(context, call).id))
      .run();
  }
} satisfies Partial<Handlers>;
