import { fileURLToPath } from 'node:url';
import { sveltekit } from '@sveltejs/kit/vite';
import { PurgeCSS } from 'purgecss';
import { defineConfig, type Plugin, type ViteUserConfig } from 'vitest/config';

/** Nine tenths of Bootstrap are not used here, and matching them would delay every first paint. */
const trimBootstrap: Plugin = {
  name: 'trim-bootstrap',
  apply: 'build',
  enforce: 'pre',
  async transform(raw, id) {
    if (!id.endsWith('/bootstrap.min.css')) return null;
    const options = {
      content: ['src/**/*.svelte', 'src/app.html'],
      css: [{ raw }],
      dynamicAttributes: ['data-bs-theme']
    };
    const [{ css }] = await new PurgeCSS().purge(options);
    return { code: css, map: null };
  }
};

const web: ViteUserConfig = {
  plugins: [trimBootstrap, sveltekit()],
  worker: { format: 'es' },
  test: {
    include: ['src/**/*.test.ts', 'tests/integration/**/*.test.ts'],
    // The default spares a core, but these tests spend much of their time waiting for servers.
    maxWorkers: '100%',
    testTimeout: 240_000,
    hookTimeout: 120_000
  }
};

/** The `platework` command and the built-in task package, which run in Node without SvelteKit. */
const command: ViteUserConfig = {
  resolve: { alias: { $lib: fileURLToPath(new URL('src/lib', import.meta.url)) } },
  publicDir: false,
  // A task starts much sooner from one file than from hundreds. These need their own files.
  ssr: { noExternal: true, external: ['libsql', 'open', 'h5wasm'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    rolldownOptions: {
      input: {
        platework: 'src/cli/main.ts',
        tasks: 'src/tasks/index.ts',
        keeper: 'src/engine/executors/keeper/main.ts',
        rehearsal: 'src/rehearsal/worker.ts'
      },
      output: { chunkFileNames: '[name]-[hash].js' }
    }
  }
};

export default defineConfig(({ mode }) => (mode === 'command' ? command : web));
