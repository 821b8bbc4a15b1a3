import { desc, eq } from 'drizzle-orm';
import { projects } from '../db/schema';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { findProject, hasChanges, requireIdle, setStar } from './lookups';
import { conflict } from './refusal';

function requireFreeName({ db }: Context, name: string, ownId?: number): void {
  const other = db.select().from(projects).where(eq(projects.name, name)).get();
  if (other && other.id !== ownId)
    conflict(`There is already a project named "${name}". Choose another name.`);
}

export const projectHandlers = {
  listProjects: ({ db }, { is_owner = true }) =>
    is_owner
      ? db.select().from(projects).orderBy(desc(projects.is_starred), desc(projects.id)).all()
      : [],

  createProject(context, { body }) {
    requireFreeName(context, body.name);
    return context.db.insert(projects).values(body).returning().get();
  },

  getProject: findProject,

  // There is one account, so nothing is shared.
  getAccess: (context, call) =>
    findProject(context, call) && { is_owner: true, permissions: 'rwx', owner_email: OWNER_EMAIL },
  listGuests: (context, call) => findProject(context, call) && [],
  listInvitations: () => [],

  updateProject(context, call) {
    const { id } = findProject(context, call);
    const { body } = call;
    if (body.name) requireFreeName(context, body.name, id);
    if (hasChanges(body)) context.db.update(projects).set(body).where(eq(projects.id, id)).run();
    return findProject(context, call);
  },

  starProject: (context, call) => setStar(context, projects, findProject(context, call), true),
  unstarProject: (context, call) => setStar(context, projects, findProject(context, call), false),

  deleteProject(context, call) {
    const { id } = findProject(context, call);
    requireIdle(context, 'project_id', id, 'delete the project');
    context.db.delete(projects).where(eq(projects.id, id)).run();
  }
} satisfies Partial<Handlers>;
