import type { Reply, ValidCall } from '$lib/contract/endpoint';
import type { EndpointName, Endpoints } from '$lib/contract/endpoints';
import type { Database } from '../db/database';
import type { Activities } from '../packages/activities';
import type { Runner } from '../runner/runner';

export const OWNER_EMAIL = 'owner@platework.localhost';

export interface Context {
  db: Database;
  runner: Runner;
  activities: Activities;
  home: string;
  token: string;
  /** The folders that the owner may use. New datasets go into the first. */
  projectDirs: string[];
}

type Result<Name extends EndpointName> =
  Reply<Endpoints[Name]> extends undefined ? unknown : Reply<Endpoints[Name]>;

/** A reply may hold more than its schema, such as a whole row. Only the schema's fields are sent. */
export type Handlers = {
  [Name in EndpointName]: (
    context: Context,
    call: ValidCall<Endpoints[Name]>
  ) => Result<Name> | Promise<Result<Name>>;
};
