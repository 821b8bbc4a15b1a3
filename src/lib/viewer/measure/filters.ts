import { comparableWell } from '$lib/ngff/well-names';
import { parseNumber } from '$lib/text/parse-number';
import type { Field, Frame } from './frame';
import type { Filter } from './settings';

/** Both ends belong to it, unless it is open. */
export interface Interval {
  min: number;
  max: number;
  isOpen?: boolean;
}

const MISSING = /^(missing|empty|nan)$/i;
const EXAMPLES = 'Type a number, a limit such as > 5, a range such as 5 to 20, or "missing".';

export const intervalRule = ({ min, max }: Interval): string => `${min} to ${max}`;

export function parseInterval(rule: string): Interval | 'missing' | { problem: string } {
  const text = rule
    .trim()
    .replace('≥', '>=')
    .replace('≤', '<=')
    .replace(/^true$/i, '1')
    .replace(/^false$/i, '0');
  if (MISSING.test(text)) return 'missing';
  const [, sign = '', rest] = /^([<>]=?|=)?(.*)$/s.exec(text) as string[];
  const ends = (sign ? [rest] : rest.split(/to|\.\.+|–|(?<=\d\s*)-/i)).map(parseNumber);
  const fault = ends.find((end) => typeof end !== 'number');
  if (fault || ends.length > 2)
    return fault?.problem.includes('could mean') ? fault : { problem: EXAMPLES };
  const [min, max] = [Math.min(...(ends as number[])), Math.max(...(ends as number[]))];
  const isOpen = sign === '<' || sign === '>';
  return { min: sign[0] === '<' ? -Infinity : min, max: sign[0] === '>' ? Infinity : max, isOpen };
}

/** Text matches by a part of it, or whole after `=`. Commas separate alternatives. */
function matchingNames({ names = [], name: field, origin }: Field, rule: string): Uint8Array {
  const isWell = origin === 'place' && field === 'well';
  const plain = isWell ? comparableWell : (text: string): string => text.toLowerCase();
  const parts = rule
    .toLowerCase()
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean);
  const matches = (name: string): boolean =>
    rule.startsWith('=')
      ? plain(name) === plain(rule.slice(1).trim())
      : parts.some((part) =>
          isWell && /\d/.test(part) && /\D/.test(part)
            ? comparableWell(name) === comparableWell(part)
            : name.toLowerCase().includes(part)
        );
  return Uint8Array.from(names, (name) => Number(matches(name)));
}

/** Undefined for a rule that is still being typed. */
function testOf(field: Field, rule: string): ((value: number) => boolean) | undefined {
  if (field.names && !MISSING.test(rule)) {
    const matching = matchingNames(field, rule);
    return (code) => matching[code] === 1;
  }
  const interval = parseInterval(rule);
  if (interval === 'missing') return Number.isNaN;
  if ('problem' in interval) return undefined;
  const { min, max, isOpen } = interval;
  if (!isOpen) return (value) => value >= min && value <= max;
  return max === Infinity ? (value) => value > min : (value) => value < max;
}

/** 1 for each row that passes every filter. It is undefined when none applies. */
export function selectionOf({ fields, count }: Frame, filters: Filter[]): Uint8Array | undefined {
  let selection: Uint8Array | undefined;
  for (const { field: name, rule } of filters) {
    const field = fields.get(name);
    const passes = field && rule.trim() && testOf(field, rule.trim());
    if (!passes) continue;
    selection ??= new Uint8Array(count).fill(1);
    for (let row = 0; row < count; row++) if (!passes(field.values[row])) selection[row] = 0;
  }
  return selection;
}

/** The frame without the images that a filter on wells or conditions rules out. They must not count as empty. */
export function withSelectedImages(frame: Frame, filters: Filter[] = []): Frame {
  const ofImages = [...frame.fields].flatMap(([name, field]): [string, Field][] =>
    field.ofParts ? [[name, { ...field, values: field.ofParts }]] : []
  );
  const passing = selectionOf(
    { ...frame, fields: new Map(ofImages), count: frame.parts.length },
    filters
  );
  return { ...frame, parts: frame.parts.filter(({ position }) => passing?.[position] !== 0) };
}
