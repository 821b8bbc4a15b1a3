import { parseJsonText } from '$lib/text/json';
import { parseNumber } from '$lib/text/parse-number';
import { parseDuration, parseMemory } from './amounts';

type Reading = { value: unknown } | { problem: string };

const asReading = <T extends string | number>(result: T | { problem: string }): Reading =>
  typeof result === 'object' ? result : { value: result };

function readJson(text: string): Reading {
  try {
    return { value: parseJsonText(text, 'This') };
  } catch (error) {
    return { problem: (error as Error).message };
  }
}

const READERS = {
  number: (text: string) => asReading(parseNumber(text)),
  memory: (text: string) => asReading(parseMemory(text)),
  duration: (text: string) => asReading(parseDuration(text)),
  JSON: readJson
};

export type Notation = keyof typeof READERS;

/**
 * The value that typed text means, or undefined if it is empty. Text that means nothing yet is kept
 * behind a mark, so that it survives a reload and is never taken for a value.
 */
export function meaningOf(notation: Notation, text: string): unknown {
  if (text.trim() === '') return undefined;
  const reading = READERS[notation](text);
  return 'value' in reading ? reading.value : `[unfinished ${notation}] ${text}`;
}

export function unfinishedIn(
  value: unknown
): { notation: Notation; text: string; problem: string } | undefined {
  const marked = typeof value === 'string' && /^\[unfinished (\w+)\] (.*)$/s.exec(value);
  if (!marked || !Object.hasOwn(READERS, marked[1])) return undefined;
  const [notation, text] = [marked[1] as Notation, marked[2]];
  const reading = READERS[notation](text);
  return { notation, text, problem: 'problem' in reading ? reading.problem : 'Type this again.' };
}

const UNUSABLE_NAME = /^\[unfinished name \d+\] /;

/** A map's key for a name that is taken. `number` keeps several of them apart. */
export const unusableKey = (name: string, number: number): string =>
  `[unfinished name ${number}] ${name}`;

/** The name that was typed for a key. */
export const nameIn = (key: string): string => key.replace(UNUSABLE_NAME, '');
