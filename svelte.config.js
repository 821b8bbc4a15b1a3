import adapter from '@sveltejs/adapter-node';

/** @type {import('@sveltejs/kit').Config} */
export default {
  compilerOptions: { runes: true },
  kit: {
    adapter: adapter({ out: 'dist/web', envPrefix: 'PLATEWORK_WEB_' }),
    // SvelteKit's check would refuse scripts that sign in with a form post. Ours is in
    // lib/server/same-origin.ts and covers every content type.
    csrf: { trustedOrigins: ['*'] },
    csp: {
      directives: {
        'default-src': ['self'],
        // Ajv compiles each task's schema into a function. No inline or foreign script runs.
        'script-src': ['self', 'unsafe-eval'],
        'style-src': ['self', 'unsafe-inline'],
        'img-src': ['self', 'data:', 'blob:'],
        'font-src': ['self', 'data:'],
        // The viewer opens stores at any web address, from the browser.
        'connect-src': ['*', 'data:', 'blob:'],
        'worker-src': ['self', 'blob:'],
        'object-src': ['none'],
        'base-uri': ['none'],
        'form-action': ['self'],
        'frame-ancestors': ['self']
      }
    },
    typescript: {
      config(config) {
        // Tests need no annotations, so the type checker reads the source alone.
        config.include = config.include.filter((path) => !/\/tests?\//.test(path));
        // AssemblyScript has types of its own, and its compiler checks them.
        config.exclude.push('../src/**/*.test.ts', '../src/**/*.as.ts');
      }
    }
  }
};
