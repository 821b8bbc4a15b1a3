/** Reads a number as people type it: with stray spaces, an exponent or a decimal comma. */
export function parseNumber(typed: string): number | { problem: string } {
  const text = typed
    .trim()
    .replace(/(?<=\d)\s(?=\d{3}\b)/g, '')
    .replace('−', '-');
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [whole, decimal] = [text.replace(',', ''), Number(text.replace(',', '.'))];
    return { problem: `"${text}" could mean ${whole} or ${decimal}. Type one of those.` };
  }
  const isNumber = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text);
  const number = Number(text.replace(',', '.'));
  return isNumber && Number.isFinite(number) ? number : { problem: 'Type a number, such as 12.5.' };
}
