// Compiles each kernel.as.ts. The results are committed, so that the page, Node and tests all import them alike.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileString } from 'assemblyscript/asc';

export const KERNEL_FOLDERS = ['zarr/blosc', 'imaging/vectors'];

/** @type {(folder: string, name?: string) => URL} */
export const kernelFile = (folder, name = 'kernel-bytes.ts') =>
  new URL(`../lib/${folder}/${name}`, import.meta.url);

/**
 * @param {string} folder
 * @returns {Promise<string>} What its `kernelFile` should hold.
 */
export async function compileKernel(folder) {
  const source = readFileSync(kernelFile(folder, 'kernel.as.ts'), 'utf8');
  const options = { optimizeLevel: 3, runtime: 'stub', enable: ['simd'], noAssert: true };
  const { error, stderr, binary } = await compileString(source, options);
  if (error || !binary) throw new Error(String(stderr));
  const base64 = Buffer.from(binary).toString('base64');
  return `// Made from kernel.as.ts by \`npm run kernel\`.\nexport const KERNEL_BASE64 =\n  '${base64}';\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const folder of KERNEL_FOLDERS)
    writeFileSync(kernelFile(folder), await compileKernel(folder));
