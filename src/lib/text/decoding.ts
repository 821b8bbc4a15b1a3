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
