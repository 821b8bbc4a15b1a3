function sniffEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)["']/.exec(head)?.[1];
  // Editors save as UTF-8 and leave a declaration of UTF-16 in place.
  return declared && !/^utf/i.test(declared) ? declared : 'utf-8';
}

/** Decodes a file as people save it: UTF-8 or UTF-16, with or without a mark, or as its XML declares. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const encoding = sniffEncoding(bytes);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Some Node releases take windows-1252 for Latin-1 unless the input is streamed.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new Error(`${fileName} is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`);
  }
}

/** Parses a JSON file, giving the line and column of a fault where the parser knows them. */
export function decodeJson(bytes: Uint8Array, fileName: string): unknown {
  const text = decodeText(bytes, fileName);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const [, problem, position] = /^(.*?)(?: in JSON)?(?: at position (\d+).*)?$/s.exec(
      (cause as SyntaxError).message.replace(/\s+/g, ' ')
    ) as RegExpExecArray;
    const lines = text.slice(0, Number(position)).split(/\r\n?|\n/);
    const place = position
      ? ` at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`
      : '';
    throw new Error(`${fileName} is not valid JSON${place}: ${problem}.`, { cause });
  }
}

export function quoteAll(names: Iterable<string>): string {
  return Array.from(names, (name) => `"${name}"`).join(', ');
}

export function countOf(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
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
