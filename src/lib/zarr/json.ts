export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

// Strings are matched too, so that digits and "NaN" inside them are stepped over.
const TOKEN = /"(?:[^"\\]|\\.)*"|-?Infinity|NaN|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
// The mark differs in each process, so that no text of a user can pass for a number.
const VERBATIM = `verbatim-${Math.random().toString(36).slice(2)}:`;
const QUOTED_VERBATIM = new RegExp(`"${VERBATIM}([^"]*)"`, 'g');

/** Quotes each number that would not survive `JSON.parse` and `JSON.stringify` as it is spelt. */
function protectNumbers(text: string): string {
  return text.replace(TOKEN, (token) =>
    token.startsWith('"') || JSON.stringify(Number(token)) === token
      ? token
      : JSON.stringify(verbatim(token))
  );
}

/** Like `JSON.parse`, but it takes the bare `NaN` and `Infinity` that Python writes. */
export function parseJson(text: string): unknown {
  if (!/NaN|Infinity/.test(text)) return JSON.parse(text);
  return JSON.parse(protectNumbers(text), (_, value: unknown) => plain(value));
}

/** A number that `formatJson` writes as it is spelt here. */
export const verbatim = (spelling: string): string => VERBATIM + spelling;

/** Undefined for all but a verbatim number. */
export const spellingOf = (value: unknown): string | undefined =>
  typeof value === 'string' && value.startsWith(VERBATIM)
    ? value.slice(VERBATIM.length)
    : undefined;

/** Turns a verbatim number into a real one, and leaves all else alone. */
export function plain(value: unknown): unknown {
  const spelling = spellingOf(value);
  return spelling === undefined ? value : Number(spelling);
}

/** Numbers that would lose their spelling come back verbatim. */
export function parseExactly(text: string): JsonObject {
  const document: unknown = JSON.parse(protectNumbers(text));
  if (!isObject(document)) throw new SyntaxError('The file does not hold a JSON object.');
  return document;
}

/**
 * Changes a JSON object in place and keeps the spelling of every number that is left alone, such
 * as `NaN`, `1.0` or an integer past 2^53. Those numbers reach `edit` verbatim.
 */
export function editJson(text: string, edit: (document: JsonObject) => void): string {
  const document = parseExactly(text);
  edit(document);
  return formatJson(document);
}

export function formatJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(QUOTED_VERBATIM, '$1') + '\n';
}

/** The object at `parent[key]`, which is created if there is none. */
export function ensureObject(parent: JsonObject, key: string): JsonObject {
  const value = parent[key];
  return isObject(value) ? value : (parent[key] = {});
}

/** Adds `entry` to the list at `parent[key]` unless it is there. The list is created if there is none. */
export function addToList(parent: JsonObject, key: string, entry: string): void {
  const listed: unknown[] = Array.isArray(parent[key]) ? parent[key] : [];
  parent[key] = [...new Set([...listed, entry])];
}
