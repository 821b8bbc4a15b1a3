export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

// Strings are matched too, so that digits and "NaN" inside them are stepped over.
const TOKEN = /"(?:[^"\\]|\\.)*"|-?Infinity|NaN|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const VERBATIM = '\u0000verbatim:';
const QUOTED_VERBATIM = /"\\u0000verbatim:([^"]*)"/g;

/** Quotes each number that would not survive `JSON.parse` and `JSON.stringify` as it is spelt. */
function protectNumbers(text: string): string {
  return text.replace(TOKEN, (token) =>
    token.startsWith('"') || JSON.stringify(Number(token)) === token
      ? token
      : JSON.stringify(VERBATIM + token)
  );
}

/** Like `JSON.parse`, but it takes the bare `NaN` and `Infinity` that Python writes. */
export function parseJson(text: string): unknown {
  if (!/NaN|Infinity/.test(text)) return JSON.parse(text);
  return JSON.parse(protectNumbers(text), (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(VERBATIM)
      ? Number(value.slice(VERBATIM.length))
      : value
  );
}

/**
 * Changes a JSON object in place and keeps the spelling of every number that is left alone, such
 * as `NaN`, `1.0` or an integer past 2^53. Those numbers reach `edit` as opaque strings.
 */
export function editJson(text: string, edit: (document: JsonObject) => void): string {
  const document: unknown = JSON.parse(protectNumbers(text));
  if (!isObject(document)) throw new SyntaxError('The file does not hold a JSON object.');
  edit(document);
  return formatJson(document).replace(QUOTED_VERBATIM, '$1');
}

export function formatJson(value: unknown): string {
  return JSON.stringify(value, null, 2) + '\n';
}

/** The object at `parent[key]`, which is created if there is none. */
export function ensureObject(parent: JsonObject, key: string): JsonObject {
  const value = parent[key];
  return isObject(value) ? value : (parent[key] = {});
}
