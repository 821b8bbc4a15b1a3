import { eq } from 'drizzle-orm';
import { projects } from '../db/schema';
import type { Context, Handlers } from './context';
import { findProject, hasChanges, requireIdle } from './lookups';
import { conflict } from './refusal';

function requireFreeName({ db }: Context, name: string, ownId?: number): void {
  const other = db.select().from(projects).where(eq(projects.name, name)).get();
  if (other && other.id !== ownId)
    conflict(`There is already a project named "${name}". Choose another name.`);
}

export const projectHandlers = {
  listProjects: ({ db }, { is_owner = true }) => (is_owner ? db.select().from(projects).all() : []),

  createProject(context, { body }) {
    requireFreeName(context, body.name);
    return context.db.insert(projects).values(body).returning().get();
  },

  getProject: findProject,

  updateProject(context, call) {
    const { id } = findProject(context, call);
    const { body } = call;
    if (body.name) requireFreeName(context, body.name, id);
    if (hasChanges(body)) context.db.update(projects).set(body).where(eq(projects.id, id)).run();
    return findProject(context, call);
  },

  deleteProject(context, call) {
    const { id } = findProject(context, call);
    requireIdle(context, 'project_id', id, 'delete the project');
    context.db.delete(projects).where(eq(projects.id, id)).run();
  }
} satisfies Partial<Handlers>;
