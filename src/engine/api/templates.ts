import { and, desc, eq } from 'drizzle-orm';
import type { TemplateFile, TemplateGroup } from '$lib/contract/templates';
import { workflowExport } from '$lib/contract/resources';
import { CONTRACT_VERSION } from '$lib/contract/site';
import { now, templates, workflows } from '../db/schema';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { pageOf } from './paging';
import { conflict, found } from './refusal';
import { importWorkflow, workflowFileHandlers } from './workflow-files';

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
      const isWanted =
        id === (call.template_id ?? id) &&
        version === (call.version ?? version) &&
        OWNER_EMAIL === (call.user_email ?? OWNER_EMAIL) &&
        name.toLowerCase().includes(call.name?.toLowerCase() ?? '');
      if (!isWanted) continue;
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
      email_list: db.select().from(templates).get() ? [OWNER_EMAIL] : []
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

  updateTemplate(context, { template_id, body: { description } }) {
    if (description !== undefined)
      context.db.update(templates).set({ description }).where(eq(templates.id, template_id)).run();
    return { ...findTemplate(context, { template_id }), ...OWNED };
  },

  useTemplate(context, { project_id, template_id, body: { name, override_versions } }) {
    const { data } = findTemplate(context, { template_id });
    if (Object.keys(override_versions).some((index) => !data.task_list[Number(index)]))
      conflict(
        'override_versions names a step that the template does not have. They count from 0.'
      );
    const task_list = data.task_list.map((step, index) => ({
      ...step,
      task: { ...step.task, version: override_versions[index] ?? step.task.version }
    }));
    const workflow = importWorkflow(
      context,
      { project_id, template_id },
      { ...data, name: name ?? data.name, task_list }
    );
    context.db
      .update(templates)
      .set({ timestamp_last_used: now() })
      .where(eq(templates.id, template_id))
      .run();
    return workflow;
  },

  exportTemplate(context, call) {
    const { name, version, description, data } = findTemplate(context, call);
    return { name, version, description, data };
  },

  deleteTemplate(context, call) {
    context.db
      .update(workflows)
      .set({ template_id: null })
      .where(eq(workflows.template_id, call.template_id))
      .run();
    context.db
      .delete(templates)
      .where(eq(templates.id, findTemplate(context, call).id))
      .run();
  }
} satisfies Partial<Handlers>;
