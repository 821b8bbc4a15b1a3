import type { Reply, ValidCall } from '$lib/contract/endpoint';
import type { EndpointName, Endpoints } from '$lib/contract/endpoints';
import type { Rates } from '../accounts/rates';
import type { Caller, Tokens } from '../accounts/tokens';
import type { Database } from '../db/database';
import type { Controller } from '../executors/slurm/controller';
import type { Activities } from '../packages/activities';
import type { Runner } from '../runner/runner';

export interface Services {
  db: Database;
  runner: Runner;
  activities: Activities;
  controller: Controller;
  tokens: Tokens;
  rates: Rates;
  home: string;
  /** The owner's folders, beside those that are stored. */
  ownerDirs: string[];
  /** Tasks may reach any path, since whoever starts them is at this machine's command line. */
  isUnconfined: boolean;
}

export interface PublicContext extends Services {
  /** Where the request comes from. */
  address: string;
}

/** The caller has the access that the route asks for. */
export interface Context extends PublicContext, Caller {
  /** Throws if that no longer holds. */
  checkAgain(): void;
}

type Result<Name extends EndpointName> =
  Reply<Endpoints[Name]> extends undefined ? unknown : Reply<Endpoints[Name]>;

/** A reply may hold more than its schema, such as a whole row. Only the schema's fields are sent. */
export type Handlers = {
  [Name in EndpointName]: (
    context: Endpoints[Name]['access'] extends 'public' ? PublicContext : Context,
    call: ValidCall<Endpoints[Name]>
  ) => Result<Name> | Promise<Result<Name>>;
};
