import { invalidateAll } from '$app/navigation';
import type { FormErrorHandler } from './form-error-handler.svelte';

/** Makes a change, and loads the page's data again either way, so that no control shows what was refused. */
export async function change(
  errors: FormErrorHandler,
  make: () => Promise<unknown>
): Promise<void> {
  await errors.attempt(make);
  if (!errors.alert?.mayPass) await invalidateAll();
}
