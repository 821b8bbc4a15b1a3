function sniffEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)["']/.exec(head)?.[1];
  // Editors save as UTF-8 and leave a declaration of UTF-16 in place.
  return declared && !/^utf/i.test(declared) ? declared : 'utf-8';
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Some Node releases take windows-1252 for Latin-1 unless the input is streamed.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Decodes a file as people save it: UTF-8 or UTF-16, with or without a mark, or as its XML declares. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const encoding = sniffEncoding(bytes);
  try {
    return decodeAs(encoding, bytes);
  } catch {
    throw new Error(`${fileName} is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`);
  }
}

/** Excel on Windows saves plain "CSV" as Windows-1252, with nothing in the file to say so. */
export function decodeSpreadsheet(
  bytes: Uint8Array,
  fileName: string
): { text: string; isGuessed: boolean } {
  try {
    return { text: decodeText(bytes, fileName), isGuessed: false };
  } catch (error) {
    if (sniffEncoding(bytes) !== 'utf-8') throw error;
    return { text: decodeAs('windows-1252', bytes), isGuessed: true };
  }
}

/** A path as it is pasted: file managers and shells put quotes around it. */
export function unquoted(typed: string): string {
  return /^\s*(?:"(.*)"|'(.*)'|“(.*)”)\s*$/s.exec(typed)?.slice(1).join('') ?? typed;
}

export const isS3 = (location: string): boolean => location.startsWith('s3://');

// Made on first use, since every page and task loads this file.
let collator: Intl.Collator | undefined;

/** Sorts numbers in names by their value, so that 2 comes before 10. */
export const compareNames = (a: string, b: string): number =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b);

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

/** A name that is safe as one path segment, such as `segment_nuclei`. */
export function slugify(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9_-]+/g, '_');
}

/** `name`, or the first of `name 2`, `name 3` and so on that is free. */
export function freeName(name: string, taken: { name: string }[]): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : `${name} ${number}`;
    if (!taken.some((other) => other.name === candidate)) return candidate;
  }
}

/** A name for a project or a dataset, after the last part of a path. */
export function safeName(path: string): string {
  const last = path.split(/[\\/]/).findLast(Boolean) ?? '';
  const unaccented = last.normalize('NFD').replace(/\p{M}/gu, '');
  return (
    unaccented
      .replace(/[^\w. -]/g, '_')
      .slice(0, 100)
      .trim() || 'Images'
  );
}

/** From the store's name on, since an image in a plate is only called "0". */
export const shortName = (name: string): string =>
  /^.*[\\/]([^\\/]+\.(?:zarr|ozx|zip)\b.*)$/i.exec(name)?.[1] ?? name;
