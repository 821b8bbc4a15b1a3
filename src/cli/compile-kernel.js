// Compiles kernel.as.ts. The result is committed, so that the page, Node and tests all import it alike.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileString } from 'assemblyscript/asc';

export const KERNEL_FILE = new URL('../lib/zarr/blosc/kernel-bytes.ts', import.meta.url);

/** @returns {Promise<string>} What `KERNEL_FILE` should hold. */
export async function compileKernel() {
  const source = readFileSync(new URL('../lib/zarr/blosc/kernel.as.ts', import.meta.url), 'utf8');
  const options = { optimizeLevel: 3, runtime: 'stub', enable: ['simd'], noAssert: true };
  const { error, stderr, binary } = await compileString(source, options);
  if (error || !binary) throw new Error(String(stderr));
  const base64 = Buffer.from(binary).toString('base64');
  return `// Made from kernel.as.ts by \`npm run kernel\`.\nexport const KERNEL_BASE64 =\n  '${base64}';\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(KERNEL_FILE, await compileKernel());
