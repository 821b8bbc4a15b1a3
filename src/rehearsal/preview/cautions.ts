import type { RehearsedStep, Setting } from '$lib/contract/rehearsal';
import { formsOf, outlookOf } from '../steps';

/** Where the job will not give what a step gives on one field. `isPart` says that the image has more than that field. */
export function cautionsFor(
  step: RehearsedStep,
  subject: string,
  { isWell }: Setting,
  isPart: boolean
): string[] {
  const whole = isWell ? 'well' : 'image';
  const outlook = outlookOf(step);
  if (!outlook)
    return isPart || step.task.type !== 'parallel'
      ? [`${subject} sees only this part here. If it looks at more, the job can differ.`]
      : [];
  const { estimate, onlyCopies } = outlook;
  if (onlyCopies)
    return subject === 'This step'
      ? ['This step copies images unchanged, so there is nothing to preview.']
      : [];
  if (estimate?.from === 'plate')
    return [
      `${subject} estimates ${estimate.of} from the whole plate. Here it has only this part, so the job will differ.`
    ];
  const [{ schema, values }] = formsOf(step);
  const crossesFields = !values.roi_table && !!schema['x-creates']?.length;
  if (!isPart || (!estimate && !crossesFields)) return [];
  const what = [
    estimate && `estimates ${estimate.of} from the whole ${whole}`,
    crossesFields && 'sees objects across the edges of fields'
  ];
  return [
    `In the job, ${subject.toLowerCase()} ${what.filter(Boolean).join(' and ')}. Choose "Whole ${whole}" for its exact result.`
  ];
}
