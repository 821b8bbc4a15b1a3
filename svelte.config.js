import adapter from '@sveltejs/adapter-node';

/** @type {import('@sveltejs/kit').Config} */
export default {
  compilerOptions: { runes: true },
  kit: {
    adapter: adapter({ out: 'dist/web', envPrefix: 'PLATEWORK_WEB_' }),
    // SvelteKit's check would refuse scripts that sign in with a form post. Ours is in
    // lib/server/same-origin.ts and covers every content type.
    csrf: { trustedOrigins: ['*'] },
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
