import { invalidateAll } from '$app/navigation';
import { api } from '$lib/client/browser';

const REFRESH_MS = 3000;

/** Loads the page's data again now and then, for as long as something runs. */
export function refreshWhile(isRunning: () => boolean): void {
  $effect(() => {
    if (!isRunning()) return;
    // A load that fails would replace the page, so the server is asked first whether it is there.
    const timer = setInterval(() => api.currentUser().then(invalidateAll, () => {}), REFRESH_MS);
    return () => clearInterval(timer);
  });
}
