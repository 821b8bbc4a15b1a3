import type { RehearsedStep, Setting } from '$lib/contract/rehearsal';
import { formsOf, outlookOf } from '../steps';

const inWords = new Intl.ListFormat('en-GB');

/**
 * Where the job will not give what the steps from `first` on give on one field.
 * `isPart` says that the image has more than that field.
 */
export function cautionsFor(
  steps: RehearsedStep[],
  first: number,
  { isWell }: Setting,
  isPart: boolean
): string[] {
  const whole = isWell ? 'well' : 'image';
  const cautions: string[] = [];
  const estimated = new Set<string>();
  let crossesFields = false;
  for (const [index, step] of [...steps.entries()].slice(first)) {
    const isLast = index === steps.length - 1;
    const subject = isLast ? 'This step' : `Step ${index + 1}`;
    const outlook = outlookOf(step);
    if (!outlook) {
      if (isPart || step.task.type !== 'parallel')
        cautions.push(
          `${subject} sees only this part here. If it looks at more, the job can differ.`
        );
    } else if (outlook.onlyCopies) {
      if (isLast)
        cautions.push('This step copies images unchanged, so there is nothing to preview.');
    } else if (outlook.estimate?.from === 'plate') {
      cautions.push(
        `${subject} estimates ${outlook.estimate.of} from the whole plate, so the job will differ.`
      );
    } else {
      const [{ schema, values }] = formsOf(step);
      if (outlook.estimate) estimated.add(outlook.estimate.of);
      crossesFields ||= !values.roi_table && !!schema['x-creates']?.length;
    }
  }
  const differences = [
    ...(estimated.size > 0
      ? [`estimates ${inWords.format(estimated)} from the whole ${whole}`]
      : []),
    ...(crossesFields ? ['sees objects across the edges of fields'] : [])
  ];
  if (isPart && differences.length > 0)
    cautions.push(
      `The job ${differences.join(', and ')}. Choose "Whole ${whole}" to preview that.`
    );
  return cautions;
}
