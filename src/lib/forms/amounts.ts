import { parseNumber } from '$lib/text/parse-number';

const MEGABYTES: Record<string, number> = { m: 1, g: 1000, t: 1_000_000 };

/** Memory in MB, as Fractal counts it. A bare number is in GB. */
export function parseMemory(typed: string): number | { problem: string } {
  const [, amount, unit = 'g'] = /^(.*?)(?:([mgt])i?b?)?$/is.exec(typed.trim()) as string[];
  const number = parseNumber(amount);
  if (typeof number !== 'number' && amount.includes(',')) return number;
  const megabytes =
    typeof number === 'number' ? Math.round(number * MEGABYTES[unit.toLowerCase()]) : 0;
  return megabytes >= 1 ? megabytes : { problem: 'Type an amount, such as 16 or 500 MB.' };
}

/** A stored amount in GB. Fractal takes a number of MB, or text with a suffix. */
export function formatMemory(stored: unknown): string {
  const megabytes = /^\d+$/.test(String(stored)) ? Number(stored) : parseMemory(String(stored));
  return typeof megabytes === 'number' ? String(megabytes / 1000) : String(stored);
}

const SECONDS: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1 };
const PART =
  /([\d.,]+)\s*(d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z])/gi;

function secondsIn(text: string): number {
  const clock = /^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)$/.exec(text);
  if (clock)
    return Object.values(SECONDS).reduce(
      (sum, each, i) => sum + each * Number(clock[i + 1] ?? 0),
      0
    );
  if (text.replace(PART, '').trim() !== '') return NaN;
  return [...text.matchAll(PART)].reduce(
    (sum, [, amount, unit]) => sum + Number(parseNumber(amount)) * SECONDS[unit[0].toLowerCase()],
    0
  );
}

/** A time limit as SLURM writes it. "2:30" is refused: SLURM would read minutes where people mean hours. */
export function parseDuration(typed: string): string | { problem: string } {
  const total = Math.round(secondsIn(typed.trim().replace(/(?<=\d\s*h\s*[0-5]\d)$/i, ' min')));
  if (!(total >= 1)) return { problem: 'Type a time with its unit, such as 90 min or 2 h 30 min.' };
  const days = Math.floor(total / SECONDS.d);
  const clock = new Date(1000 * (total % SECONDS.d)).toISOString().slice(11, 19);
  return days > 0 ? `${days}-${clock}` : clock;
}
