import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of src may import. Imports point down, and `lib/text` is for all. */
const layers = {
  'lib/text': [],
  'lib/imaging': [],
  'lib/zarr': [],
  'lib/contract': [],
  'lib/ngff': ['lib/zarr', 'lib/imaging'],
  'lib/client': ['lib/contract'],
  'lib/ui': ['lib/client', 'lib/contract'],
  'lib/forms': ['lib/ui', 'lib/contract'],
  'lib/viewer': ['lib/ui', 'lib/ngff', 'lib/zarr', 'lib/imaging'],
  'lib/disk': ['lib/contract', 'lib/ngff', 'lib/zarr'],
  'lib/server': [
    'lib/contract',
    'lib/client',
    'lib/disk',
    'lib/ngff',
    'lib/zarr',
    'lib/imaging',
    'engine'
  ],
  engine: ['lib/contract', 'lib/disk'],
  rehearsal: [
    'lib/contract',
    'lib/disk',
    'lib/forms',
    'lib/ngff',
    'lib/zarr',
    'lib/imaging',
    'engine',
    'tasks'
  ],
  tasks: ['lib/contract', 'lib/disk', 'lib/forms', 'lib/ngff', 'lib/zarr', 'lib/imaging']
};
const runInNode = ['lib/disk', 'lib/server', 'engine', 'tasks', 'rehearsal'];

function importRule(layer, allowed) {
  const patterns = [...Object.keys(layers), 'routes', 'cli']
    .filter((other) => ![layer, 'lib/text', ...allowed].includes(other))
    .map((other) => ({
      regex: `^(\\$lib/|(\\.\\./)+(lib/)?)${other.replace('lib/', '')}(/|$)`,
      message: `${layer} may import only: ${allowed.join(', ') || 'itself'}.`
    }));
  if (!runInNode.includes(layer)) {
    patterns.push({ regex: '^node:', message: `${layer} also runs in the browser.` });
  }
  return {
    files: [`src/${layer}/**`],
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] }
  };
}

export default defineConfig(
  { ignores: ['dist', '.svelte-kit', '.cache', 'test-results', '**/*.{css,html,sql,json}'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // The app is always served from the root of its host.
      'svelte/no-navigation-without-resolve': 'off'
    }
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } }
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' }
  },
  Object.entries(layers).map(([layer, allowed]) => importRule(layer, allowed))
);
