import { goto } from '$app/navigation';
import { page } from '$app/state';

/** Changes one parameter of the address, or drops an empty one. Any change but of the page goes back to the first page. */
export function setParameter(key: string, value: string): Promise<void> {
  const kept = [...page.url.searchParams].filter(([other]) => other !== key && other !== 'page');
  const search = new URLSearchParams(value ? [...kept, [key, value]] : kept);
  return goto(`?${search}`, { keepFocus: true, replaceState: true });
}
