/** A control character in a name could command a terminal, or start a false line in a log. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export function quoteAll(names: Iterable<string>): string {
  return Array.from(names, (name) => `"${name}"`).join(', ');
}

export function countOf(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count < 1000 ? count : count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** Such as `45 s`, `12 min` or `2 h 5 min`. */
export function describeDuration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 89.5) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 > 0 ? ` ${minutes % 60} min` : ''}`;
}

export function describeBytes(bytes: number): string {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(bytes * 1.0005) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}
