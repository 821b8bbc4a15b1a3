import type { Permissions } from './accounts';
import type { Capabilities } from './extensions';

/** What the user may do in one project. The backend decides, and pages only leave out what it would refuse. */
export interface Rights {
  isOwner: boolean;
  ownerEmail: string;
  mayEdit: boolean;
  mayRun: boolean;
}

export function rightsOf(
  access: { is_owner: boolean; permissions: string; owner_email: string },
  user?: { is_guest: boolean }
): Rights {
  const has = (letter: string): boolean => access.permissions.includes(letter) && !user?.is_guest;
  return {
    isOwner: access.is_owner,
    ownerEmail: access.owner_email,
    mayEdit: has('w'),
    mayRun: has('x')
  };
}

export const PERMISSION_WORDS: Record<Permissions, string> = {
  r: 'Can view',
  rw: 'Can edit',
  rwx: 'Can edit and run'
};

/** On a laptop there is nobody to share with, and pages do not offer it. */
export const hasOthers = ({ token_sign_in, shared }: Capabilities): boolean =>
  shared || !token_sign_in;

/** Whom a new package is for. With neither, it is for everyone. */
export interface Audience {
  private?: boolean;
  user_group_id?: number;
}

export interface NamedGroup {
  id: number;
  name: string;
}

export const EVERYONE = 'All';
