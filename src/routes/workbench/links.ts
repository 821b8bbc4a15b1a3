import { createContext } from 'svelte';
import type { WorkbenchPlace } from '../addresses';

/** The address of the workbench as it is, with some parts changed. */
export const [getLinks, setLinks] = createContext<(changes: Partial<WorkbenchPlace>) => string>();
