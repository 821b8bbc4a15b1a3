import { conflict } from './refusal';

export interface Page<T> {
  current_page: number;
  page_size: number;
  total_count: number;
  items: T[];
}

/** What a page is cut from. An array is one. */
export interface Pageable<T> {
  length: number;
  slice(start: number, end: number): T[];
}

/** Without a size, the one page holds everything. */
export function pageOf<T>(
  all: Pageable<T>,
  { page = 1, page_size }: { page?: number; page_size?: number },
  pastTheEnd: 'empty' | 'last page' = 'empty'
): Page<T> {
  if (page_size === undefined && page > 1) conflict('A page after the first needs a page_size.');
  const size = page_size ?? all.length;
  const last = Math.ceil(all.length / size) || 1;
  const current = pastTheEnd === 'last page' ? Math.min(page, last) : page;
  const items = all.slice(
    Math.min(all.length, (current - 1) * size),
    Math.min(all.length, current * size)
  );
  return { current_page: current, page_size: size, total_count: all.length, items };
}
