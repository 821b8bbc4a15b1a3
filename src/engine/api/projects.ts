import { and, desc, eq, inArray } from 'drizzle-orm';
import { standingsOf } from '../accounts/standing';
import { projects } from '../db/schema';
import type { Context, Handlers } from './context';
import { findProject, hasChanges, requireIdle, setStar } from './lookups';
import { conflict } from './refusal';

function requireFreeName({ db }: Context, userId: number, name: string, ownId?: number): void {
  const other = db
    .select()
    .from(projects)
    .where(and(eq(projects.user_id, userId), eq(projects.name, name)))
    .get();
  if (other && other.id !== ownId)
    conflict(`There is already a project named "${name}". Choose another name.`);
}

export const projectHandlers = {
  listProjects({ db, user }, { is_owner = true }) {
    const ids = [...standingsOf(db, user.id)].flatMap(([id, standing]) =>
      (standing === 'owner') === is_owner ? id : []
    );
    return db
      .select()
      .from(projects)
      .where(inArray(projects.id, ids))
      .orderBy(desc(projects.is_starred), desc(projects.id))
      .all();
  },

  createProject(context, { body }) {
    const user_id = context.user.id;
    requireFreeName(context, user_id, body.name);
    return context.db
      .insert(projects)
      .values({ ...body, user_id })
      .returning()
      .get();
  },

  getProject: findProject,

  updateProject(context, call) {
    const { id, user_id } = findProject(context, call);
    const { body } = call;
    if (body.name) requireFreeName(context, user_id, body.name, id);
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
