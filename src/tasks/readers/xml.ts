import { readFile } from 'node:fs/promises';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { decodeText } from '$lib/contract/text';

/**
 * Reads an XML file into plain objects, without namespace prefixes. Attributes become string
 * members, text becomes `text`, and the elements named in `lists` are always arrays.
 */
export async function readXml(file: string, lists: string[]): Promise<unknown> {
  const text = decodeText(await readFile(file), file).trimStart();
  if (text.includes('<!ENTITY')) {
    throw new Error(
      `${file} declares XML entities, which microscopes do not write. Use the original file.`
    );
  }
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    throw new Error(
      `${file} is damaged or cut short (line ${line}: ${msg}) Copy it again from the microscope.`
    );
  }
  return new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    textNodeName: 'text',
    removeNSPrefix: true,
    parseTagValue: false,
    // Also what switches on numeric references such as &#233;.
    htmlEntities: true,
    isArray: (name) => lists.includes(name)
  }).parse(text);
}
