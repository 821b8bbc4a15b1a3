import { readFile } from 'node:fs/promises';
import { parseXml } from '$lib/contract/xml';

export async function readXml(file: string, lists: string[]): Promise<unknown> {
  return parseXml(await readFile(file), file, lists, 'Copy it again from the microscope.');
}
