import { and, desc, eq } from 'drizzle-orm';
import { workflowExport } from '$lib/contract/replies';
import { CONTRACT_VERSION } from '$lib/contract/site';
import type { TemplateFile, TemplateGroup } from '$lib/contract/templates';
import { isOpenTo, userOf } from '../accounts/standing';
import { now, templates, users, workflows } from '../db/schema';
import { requireStanding } from './access';
import type { Context, Handlers } from './context';
import { hasChanges } from './lookups';
import { pageOf } from './paging';
import { conflict, forbid, found } from './refusal';
import { requireAudience } from './user-groups';
import { importWorkflow, workflowFileHandlers } from './workflow-files';

type Template = typeof templates.$inferSelect & {
  user_email: string;
  fractal_server_version: string;
};

function findTemplate({ db, user }: Context, { template_id }: { template_id: number }): Template {
  const isIt = eq(templates.id, template_id);
  const row = found(db.select().from(templates).where(isIt).get(), 'The template');
  if (
    !db
      .select({ id: templates.id })
      .from(templates)
      .where(and(isIt, isOpenTo(db, user, templates)))
      .get()
  )
    forbid('This template is not shared with you. Ask its author for it.');
  return {
    ...row,
    user_email: userOf(db, row.user_id).email,
    fractal_server_version: CONTRACT_VERSION
  };
}

function findOwnTemplate(context: Context, call: { template_id: number }): Template {
  const template = findTemplate(context, call);
  return template.user_id === context.user.id
    ? template
    : forbid("Only a template's author may change it.");
}

function insertTemplate(
  context: Context,
  file: TemplateFile,
  groupId: number | undefined
): Template {
  const [{ db, user }, { name, version, data }] = [context, file];
  if (data.task_list.length === 0) conflict('A template needs at least one step. Add one first.');
  const isTwin = and(
    eq(templates.user_id, user.id),
    eq(templates.name, name),
    eq(templates.version, version)
  );
  if (db.select().from(templates).where(isTwin).get())
    conflict(
      `There is already a version ${version} of the template "${name}". Choose another name or version.`
    );
  const values = { ...file, user_id: user.id, user_group_id: requireAudience(context, groupId) };
  return findTemplate(context, {
    template_id: db.insert(templates).values(values).returning().get().id
  });
}

export const templateHandlers = {
  listTemplates({ db, user }, call) {
    const { id, name, version } = templates;
    const open = db
      .select({ id, name, version, email: users.email })
      .from(templates)
      .innerJoin(users, eq(templates.user_id, users.id))
      .where(isOpenTo(db, user, templates))
      .orderBy(users.email, name, desc(version))
      .all();
    const groups = new Map<string, TemplateGroup>();
    for (const { id, name, version, email } of open) {
      const isWanted =
        id === (call.template_id ?? id) &&
        version === (call.version ?? version) &&
        email === (call.user_email ?? email) &&
        (!call.is_owner || email === user.email) &&
        name.toLowerCase().includes(call.name?.toLowerCase() ?? '');
      if (!isWanted) continue;
      const group = groups.get(`${email} ${name}`) ?? {
        user_email: email,
        template_name: name,
        templates: []
      };
      group.templates.push({ template_id: id, template_version: version });
      groups.set(`${email} ${name}`, group);
    }
    return {
      ...pageOf([...groups.values()], call),
      email_list: [...new Set(open.map(({ email }) => email))]
    };
  },

  createTemplate(context, { workflow_id, user_group_id, body }) {
    const workflow = context.db.select().from(workflows).where(eq(workflows.id, workflow_id)).get();
    const { project_id } = found(workflow, 'The workflow');
    requireStanding(context, context.user, project_id, 'r');
    const data = workflowExport.parse(
      workflowFileHandlers.exportWorkflow(context, { project_id, workflow_id })
    );
    return insertTemplate(context, { ...body, data }, user_group_id);
  },

  importTemplate: (context, { body, user_group_id }) =>
    insertTemplate(context, body, user_group_id),

  getTemplate: findTemplate,

  updateTemplate(context, call) {
    const [{ id }, { body }] = [findOwnTemplate(context, call), call];
    requireAudience(context, body.user_group_id);
    if (hasChanges(body)) context.db.update(templates).set(body).where(eq(templates.id, id)).run();
    return findTemplate(context, call);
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
    const [{ db }, { id }] = [context, findOwnTemplate(context, call)];
    db.update(workflows).set({ template_id: null }).where(eq(workflows.template_id, id)).run();
    db.delete(templates).where(eq(templates.id, id)).run();
  }
} satisfies Partial<Handlers>;
