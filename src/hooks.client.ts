import './routes/view/head-start';
import type { HandleClientError } from '@sveltejs/kit';
import { AlertError } from '$lib/client/alert-error';

export const handleError: HandleClientError = ({ error, status }) => {
  if (status === 404) return { message: 'There is no page at this address.' };
  if (!(error instanceof AlertError)) console.error(error);
  return { message: AlertError.from(error).message };
};
