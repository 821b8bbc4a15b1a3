import type { Capabilities } from '../contract/extensions';
import { hasOthers, type NamedGroup } from '../contract/rights';
import { api } from './browser';

/** The groups that the user may share with. */
export async function groupsToShareWith(capabilities: Capabilities): Promise<NamedGroup[]> {
  if (!hasOthers(capabilities)) return [];
  const { is_superuser, group_ids_names } = await api.currentUser({ group_ids_names: true });
  if (is_superuser && capabilities.guarded_packages) return api.listUserGroups();
  return (group_ids_names ?? []).map(([id, name]) => ({ id, name }));
}
