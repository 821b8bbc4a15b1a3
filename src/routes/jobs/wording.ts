import { STATUS_ATTRIBUTE } from '$lib/contract/images';
import type { Job } from '$lib/contract/replies';
import { describeDuration } from '$lib/text/wording';

const moment = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const startOf = (job: Job): string => moment.format(new Date(job.start_timestamp));

export function durationOf({ start_timestamp, end_timestamp }: Job): string {
  const end = end_timestamp ? Date.parse(end_timestamp) : Date.now();
  return describeDuration(Math.max(0, end - Date.parse(start_timestamp)) / 1000);
}

export function stepsOf({ first_task_index: first, last_task_index: last }: Job): string {
  return first === last ? `Step ${first + 1}` : `Steps ${first + 1} to ${last + 1}`;
}

export function imagesOf({ attribute_filters }: Job): string {
  const filters = Object.entries(attribute_filters).map(([name, values]) =>
    name === STATUS_ATTRIBUTE ? `${values.join(' or ')} images` : `${name} ${values.join(', ')}`
  );
  return filters.length > 0 ? `Only ${filters.join('; ')}` : 'All';
}

export const outcomeOf = ({
  status,
  is_stopped,
  is_interrupted
}: Job): Job['status'] | 'stopped' | 'interrupted' =>
  is_stopped ? 'stopped' : is_interrupted ? 'interrupted' : status;
