import { join } from 'node:path';
import { eq, type SQL } from 'drizzle-orm';
import {
  profile,
  resource,
  type Profile,
  type Resource,
  type ResourceSettings
} from '$lib/contract/computing';
import { countOf, quoteAll } from '$lib/text/wording';
import { profiles, resources, users, type UserRow } from '../db/schema';
import type { Handlers, Services } from './context';
import { conflict, found } from './refusal';

type ResourceRow = typeof resources.$inferSelect;

export const packagesFolderOf = (
  { home }: Services,
  settings: ResourceSettings | undefined
): string => settings?.tasks_local_dir ?? join(home, 'packages');

function presentResource(services: Services, { settings, ...row }: ResourceRow): Resource {
  const folders = {
    jobs_local_dir: settings.jobs_local_dir ?? join(services.home, 'jobs'),
    tasks_local_dir: packagesFolderOf(services, settings)
  };
  return resource.parse({ ...row, ...settings, ...folders });
}

function findResource({ db }: Services, { resource_id }: { resource_id: number }): ResourceRow {
  return found(
    db.select().from(resources).where(eq(resources.id, resource_id)).get(),
    'The resource'
  );
}

/** The usual folders are not stored, so that they follow the home folder when it moves. */
function storable(
  services: Services,
  settings: ResourceSettings,
  ownId?: number
): ResourceSettings {
  if (
    services.db
      .select()
      .from(resources)
      .all()
      .some((other) => other.id !== ownId && other.settings.name === settings.name)
  )
    conflict(`There is already a resource named "${settings.name}". Choose another name.`);
  const unlessUsual = (folder: string | null | undefined, name: string): string | null =>
    folder === join(services.home, name) ? null : (folder ?? null);
  return {
    ...settings,
    jobs_local_dir: unlessUsual(settings.jobs_local_dir, 'jobs'),
    tasks_local_dir: unlessUsual(settings.tasks_local_dir, 'packages')
  };
}

function selectProfiles({ db }: Services, condition?: SQL): Profile[] {
  const rows = db
    .select()
    .from(profiles)
    .innerJoin(resources, eq(profiles.resource_id, resources.id))
    .where(condition)
    .orderBy(profiles.id)
    .all();
  return rows.map((row) =>
    profile.parse({ ...row.profiles, resource_type: row.resources.settings.type })
  );
}

export const findProfile = (services: Services, { profile_id }: { profile_id: number }): Profile =>
  found(selectProfiles(services, eq(profiles.id, profile_id))[0], 'The profile');

function requireFitting(
  services: Services,
  body: { name: string; resource_type: string },
  resource_id: number,
  ownId?: number
): void {
  const { type } = findResource(services, { resource_id }).settings;
  if (body.resource_type !== type)
    conflict(`The resource is of the type "${type}", and resource_type must say the same.`);
  if (selectProfiles(services, eq(profiles.name, body.name)).some(({ id }) => id !== ownId))
    conflict(`There is already a profile named "${body.name}". Choose another name.`);
}

/** Where a user's jobs run. */
export function placeOf(
  services: Services,
  { profile_id }: UserRow
): { profileName: string; resource: ResourceSettings } | undefined {
  if (profile_id === null) return undefined;
  const found = findProfile(services, { profile_id });
  return { profileName: found.name, resource: findResource(services, found).settings };
}

export const computingHandlers = {
  listResources: (context) =>
    context.db
      .select()
      .from(resources)
      .orderBy(resources.id)
      .all()
      .map((row) => presentResource(context, row)),

  createResource: (context, { body }) =>
    presentResource(
      context,
      context.db
        .insert(resources)
        .values({ settings: storable(context, body) })
        .returning()
        .get()
    ),

  getResource: (context, call) => presentResource(context, findResource(context, call)),

  replaceResource(context, call) {
    const { id } = findResource(context, call);
    const settings = storable(context, call.body, id);
    return presentResource(
      context,
      context.db.update(resources).set({ settings }).where(eq(resources.id, id)).returning().get()
    );
  },

  deleteResource(context, call) {
    const { id } = findResource(context, call);
    const own = selectProfiles(context, eq(profiles.resource_id, id));
    if (own.length > 0)
      conflict(
        `The resource still has the profiles ${quoteAll(own.map(({ name }) => name))}. Delete those first.`
      );
    context.db.delete(resources).where(eq(resources.id, id)).run();
  },

  listResourceProfiles: (context, call) =>
    selectProfiles(context, eq(profiles.resource_id, findResource(context, call).id)),

  createProfile(context, { resource_id, body }) {
    requireFitting(context, body, resource_id);
    const { id } = context.db
      .insert(profiles)
      .values({ name: body.name, resource_id })
      .returning()
      .get();
    return findProfile(context, { profile_id: id });
  },

  listProfiles: (context) => selectProfiles(context),

  getProfile: findProfile,

  replaceProfile(context, call) {
    const { id, resource_id } = findProfile(context, call);
    requireFitting(context, call.body, resource_id, id);
    context.db.update(profiles).set({ name: call.body.name }).where(eq(profiles.id, id)).run();
    return findProfile(context, call);
  },

  deleteProfile(context, call) {
    const { id } = findProfile(context, call);
    const { length } = context.db.select().from(users).where(eq(users.profile_id, id)).all();
    if (length > 0)
      conflict(
        `The profile is still given to ${countOf(length, 'user')}. Give them another first.`
      );
    context.db.delete(profiles).where(eq(profiles.id, id)).run();
  }
} satisfies Partial<Handlers>;
