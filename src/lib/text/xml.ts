import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { decodeText } from './decoding';

/**
 * Reads XML into plain objects, without namespace prefixes. Attributes become string members, text
 * becomes `text`, and the elements named in `lists` are always arrays. `advice` ends a complaint.
 */
export function parseXml(
  bytes: Uint8Array,
  fileName: string,
  lists: string[],
  advice: string
): unknown {
  const text = decodeText(bytes, fileName).trimStart();
  if (text.includes('<!ENTITY'))
    throw new Error(
      `${fileName} declares XML entities, which are not read. Use the original file.`
    );
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    throw new Error(`${fileName} is damaged or cut short (line ${line}: ${msg}) ${advice}`);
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
