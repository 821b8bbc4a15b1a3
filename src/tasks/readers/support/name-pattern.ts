import { comparable } from './survey';

/** What each placeholder can stand for, and whether it takes as much of that as it can. */
const PARTS = {
  well: { text: /^(A?[A-Z]|a?[a-z])[-_ ]?\d{1,3}$/, isGreedy: true },
  row: { text: /^(A?[A-Z]|a?[a-z]|\d{1,3})$/, isGreedy: true },
  column: { text: /^\d{1,3}$/, isGreedy: true },
  field: { text: /^\d{1,9}$/, isGreedy: true },
  z: { text: /^\d{1,9}$/, isGreedy: true },
  time: { text: /^\d{1,9}$/, isGreedy: true },
  channel: { text: /^[^/]+$/, isGreedy: false },
  image: { text: /^[^/]+$/, isGreedy: true }
};
const WILDCARDS = new Map([
  ['*', { text: /^[^/]*$/, isGreedy: false }],
  ['?', { text: /^[^/]$/, isGreedy: false }]
]);
const ALIASES = new Map([
  ['t', 'time'],
  ['c', 'channel'],
  ['col', 'column'],
  ['site', 'field']
]);
const MOST_TOKENS = 40;

export type NameParts = Partial<Record<keyof typeof PARTS, string>>;

type Token = string | { name?: keyof NameParts; text: RegExp; isGreedy: boolean };

export interface NamePattern {
  /** How many folders down its files lie. */
  depth: number;
  /** `path` has forward slashes. */
  match(path: string): NameParts | undefined;
}

function tokensOf(pattern: string): Token[] {
  const refuse = (problem: string): never => {
    const names = Object.keys(PARTS).map((name) => `{${name}}`);
    throw new Error(
      `The pattern "${pattern}" ${problem}. Write a file's name with ${names.join(', ')} in place of its parts, and * for anything else, as in *_{well}_s{field}_{channel}.tif.`
    );
  };
  const pieces = pattern
    .replaceAll('\\', '/')
    .replace(/^\.?\//, '')
    .split(/(\{[^{}]*\}|[*?])/)
    .filter(Boolean);
  const tokens = pieces.map((piece): Token => {
    if (!/[{}]/.test(piece)) return WILDCARDS.get(piece) ?? comparable(piece);
    const typed =
      /^\{(.*)\}$/.exec(piece)?.[1].trim().toLowerCase() ??
      refuse('has a brace without its partner');
    const name = (ALIASES.get(typed) ?? typed) as keyof NameParts;
    return Object.hasOwn(PARTS, name)
      ? { name, ...PARTS[name] }
      : refuse(`has the unknown part ${piece}`);
  });
  const has = (name: string): boolean =>
    tokens.some((token) => typeof token !== 'string' && token.name === name);
  if (tokens.length > MOST_TOKENS) refuse('is too long');
  if (has('row') !== has('column')) refuse('needs both {row} and {column}, or else {well}');
  return tokens;
}

/** Each dead end is tried once, so no pattern can take long. A part that occurs twice must be the same in both places. */
function matchTokens(tokens: Token[], path: string): NameParts | undefined {
  const deadEnds = new Set<number>();
  function from(index: number, at: number): NameParts | undefined {
    const token = tokens[index];
    if (token === undefined) return at === path.length ? {} : undefined;
    if (typeof token === 'string')
      return path.slice(at, at + token.length).toLowerCase() === token
        ? from(index + 1, at + token.length)
        : undefined;
    const state = index * (path.length + 1) + at;
    if (deadEnds.has(state)) return undefined;
    const longest = Math.min(
      path.length - at,
      token.isGreedy && token.name !== 'image' ? 9 : Infinity
    );
    for (let i = 0; i <= longest; i++) {
      const end = at + (token.isGreedy ? longest - i : i);
      const text = path.slice(at, end);
      const rest = token.text.test(text) && from(index + 1, end);
      if (rest && !token.name) return rest;
      if (rest && token.name && (rest[token.name] ?? text) === text)
        return { ...rest, [token.name]: text };
    }
    deadEnds.add(state);
  }
  return from(0, 0);
}

export function compilePattern(pattern: string): NamePattern {
  const tokens = tokensOf(pattern);
  return {
    depth:
      tokens
        .filter((token) => typeof token === 'string')
        .join('')
        .split('/').length - 1,
    match(typed) {
      const path = typed.normalize();
      const stem = path.replace(/(\.ome)?\.\w+$/i, '');
      // The extension may be left out of the pattern, and either spelling of TIFF's serves.
      const twin = path.replace(/\.tif(f?)$/i, (_, f) => (f ? '.tif' : '.tiff'));
      const names = /\.[a-z]\w*$/i.test(pattern) ? [path, twin] : [stem, path];
      return names.map((name) => matchTokens(tokens, name)).find(Boolean);
    }
  };
}

/** The names that microscopes give, for folders that have lost their metadata. */
const KNOWN_NAMES = [
  /_(?<well>[A-Z]{1,2}\d\d)_T(?<time>\d+)F(?<field>\d+)L\d+(?<action>A\d+)Z(?<z>\d+)(?<channel>C\d+)\.\w+$/i,
  /^r(?<row>\d\d)c(?<column>\d\d)f(?<field>\d+)p(?<z>\d+)-(?<channel>ch\d+)sk(?<time>\d+)\w*\.\w+$/i,
  /(?:^|_)(?<well>[A-Z]{1,2}\d\d)(?:_s(?<field>\d+))?_(?<channel>w\d)(?:[\dA-F-]{36})?\.\w+$/i,
  /^(?<row>[A-Z]{1,2}) - (?<column>\d+)\(fld (?<field>\d+) wv (?<channel>.+?)(?: z (?<z>\d+))?(?: time (?<time>\d+)[^)]*)?\)\.\w+$/i
];

/** A known naming that most of `names` follow. */
export function guessPattern(names: string[]): NamePattern | undefined {
  const known = KNOWN_NAMES.find(
    (each) => 2 * names.filter((name) => each.test(name)).length > names.length
  );
  return (
    known && {
      depth: 0,
      match(name) {
        const parts = known.exec(name)?.groups;
        return parts?.action
          ? { ...parts, channel: `${parts.action}_${parts.channel}`.toUpperCase() }
          : parts;
      }
    }
  );
}
