import { printParseErrorCode, visit } from 'jsonc-parser';
import { decodeText } from './decoding';

/** Deeper values would overflow the stack of whatever copies or compares them. */
const MAX_DEPTH = 200;
/** A hundred times the largest real manifest. */
export const MAX_FILE_BYTES = 16 * 2 ** 20;

const PROBLEMS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'text needs straight double quotes, and true, false and null are in lower case',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'a name in double quotes is missing, or a comma is left over',
  ValueExpected: 'a value is missing, or a comma is left over',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'more follows after the end',
  InvalidCommentToken: 'JSON has no comments',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash must be doubled',
  InvalidUnicode: 'a backslash must be doubled'
};

function isTooDeep(text: string): boolean {
  let [depth, isInText] = [0, false];
  for (let i = 0; i < text.length && depth <= MAX_DEPTH; i++) {
    const character = text[i];
    if (character === '"') isInText = !isInText;
    else if (isInText) i += Number(character === '\\');
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
  }
  return depth > MAX_DEPTH;
}

/** `JSON.parse` gives no place for many faults, and each engine words them differently. */
function describeFault(text: string): string {
  let fault: string | undefined;
  visit(
    text,
    {
      onError(code, _offset, _length, line, column) {
        const problem = PROBLEMS[printParseErrorCode(code)] ?? 'this character cannot stand here';
        fault ??= ` at line ${line + 1}, column ${column + 1}: ${problem}`;
      }
    },
    { disallowComments: true }
  );
  return fault ?? '';
}

/** Parses JSON, giving the line and column of a fault. `subject` starts the message. */
export function parseJsonText(text: string, subject: string): unknown {
  if (isTooDeep(text)) throw new Error(`${subject} is nested more than ${MAX_DEPTH} levels deep.`);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`${subject} is not valid JSON${describeFault(text)}.`, { cause });
  }
}

export function decodeJson(bytes: Uint8Array, fileName: string): unknown {
  return parseJsonText(decodeText(bytes, fileName), fileName);
}

/** For a workflow, arguments or a manifest, before it is read. */
export function requireReadableSize(bytes: number, fileName: string): void {
  if (bytes > MAX_FILE_BYTES)
    throw new Error(
      `${fileName} is larger than ${MAX_FILE_BYTES / 2 ** 20} MB. Check that it is the right file.`
    );
}
