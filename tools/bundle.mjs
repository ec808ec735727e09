// Bundles each program into dist/. Commands are separate chunks, so each loads only the packages that it uses.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    ...Object.fromEntries(
      readdirSync('apps')
        .filter((app) => app !== 'dashboard')
        .map((app) => [app, `apps/${app}/src/main.ts`]),
    ),
    relay: 'apps/cli/src/relay.ts',
    'stream-writer': 'apps/cli/src/stream-writer.ts',
    'board-thread': 'apps/cli/src/board-thread.ts',
    index: 'libs/sdk/src/index.ts',
    jest: 'libs/sdk/src/jest.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  sourcemap: 'linked',
  logLevel: 'warning',
});

// Jest cannot `require` an ES module, so the library is also built as CommonJS. Both entry points are in one file, so that they
// share their error classes. Node itself takes the ES modules even for `require`: see "module-sync" in package.json.
await build({
  stdin: { contents: "export * from './index'; export * from './jest';", resolveDir: 'libs/sdk/src' },
  outfile: 'dist/library.cjs',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
});

// The dashboard runs in a browser, so its packages are bundled, and their licences go with them.
const licences = ['preact', 'uplot']
  .map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`)
  .join('\n\n');
const banner = '/*! Includes preact and uPlot, under the MIT licence: see licences.txt beside this file. */';
await build({
  entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `apps/dashboard/src/${name}`),
  outdir: 'dist/dashboard',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.html': 'copy', '.svg': 'copy' },
  banner: { js: banner, css: banner },
  logLevel: 'warning',
});
writeFileSync('dist/dashboard/licences.txt', licences);
