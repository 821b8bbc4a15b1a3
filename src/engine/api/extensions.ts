import { count } from 'drizzle-orm';
import { openApiDocument } from '$lib/contract/openapi';
import { version } from '../../../package.json';
import { examplesFolderOf } from '../accounts/folders';
import { users } from '../db/schema';
import { makeExample } from '../example';
import type { Handlers } from './context';

export const extensionHandlers = {
  getCapabilities: ({ db }) => ({
    token_sign_in: true,
    stop_jobs: true,
    progress: true,
    example: true,
    guarded_saves: true,
    job_runs: true,
    shared: db.select({ all: count() }).from(users).all()[0].all > 1,
    own_accounts: true,
    guarded_packages: true,
    own_resources: true
  }),

  getOpenApi: () => openApiDocument(version),

  makeExample: (context) => makeExample(examplesFolderOf(context))
} satisfies Partial<Handlers>;
