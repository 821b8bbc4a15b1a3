import { api } from '$lib/client/browser';
import { status } from '$lib/contract/replies';
import type { PageLoad } from './$types';

const PAGE_SIZE = 50;

export const load: PageLoad = async ({ url: { searchParams } }) => {
  const [page, job_user_email, asked] = ['page', 'user', 'status'].map(
    (name) => searchParams.get(name) || undefined
  );
  const [jobs, users] = await Promise.all([
    api.listAllJobs({
      page: Number(page) || 1,
      page_size: PAGE_SIZE,
      log: false,
      job_user_email,
      status: status.safeParse(asked).data
    }),
    api.listUsers()
  ]);
  return { jobs, users };
};
