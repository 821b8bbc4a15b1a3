import type { Access } from '$lib/contract/endpoint';
import { reaches, standingIn, type Standing } from '../accounts/standing';
import type { Caller } from '../accounts/tokens';
import type { UserRow } from '../db/schema';
import type { Services } from './context';
import { findProject } from './lookups';
import { forbid } from './refusal';

const LACKING: Record<Standing, string> = {
  r: 'This project is not shared with you. Ask its owner for an invitation.',
  rw: 'You may look at this project, but not change it. Ask its owner for more.',
  rwx: 'You may not run or stop jobs in this project. Ask its owner for more.',
  owner: "Only the project's owner may do this."
};

export function requireStanding(
  services: Services,
  user: UserRow,
  project_id: number,
  needed: Standing
): void {
  const standing = standingIn(services.db, user.id, project_id);
  if (reaches(standing, needed)) return;
  findProject(services, { project_id });
  forbid(LACKING[standing ? needed : 'r']);
}

/** The one check that every route passes before its body is read. */
export function requireAccess(
  services: Services,
  { user }: Caller,
  access: Access,
  projectId: number
): void {
  if (access === 'public' || access === 'account') return;
  if (access === 'admin')
    return void (user.is_superuser || forbid('Only an administrator may do this.'));
  if (!user.is_verified || user.profile_id === null)
    forbid(
      'Your account is not ready. Ask an administrator to verify it and to give it a profile.'
    );
  if (user.is_guest && access !== 'reader' && access !== 'r')
    forbid('A guest account can only look.');
  if (access !== 'reader' && access !== 'user') requireStanding(services, user, projectId, access);
}
