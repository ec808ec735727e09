import { expect, it } from '@jest/globals';
import { scantwin } from '@scantwin/test-support';
import { build } from 'esbuild';

const moduleUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`;
const hook = moduleUrl(`export function resolve(name, context, next) {
  if (name.startsWith('@nestjs/')) throw new Error('Nest was loaded');
  return next(name, context);
}`);
const registration = moduleUrl(`import { register } from 'node:module'; register(${JSON.stringify(hook)});`);
const withoutNest = { NODE_OPTIONS: `--import=${registration}` };

it('`run` does not load Nest, as a service does', async () => {
  expect(await scantwin(['run', '-'], { input: 'read 0\n', env: withoutNest })).toMatchObject({ status: 0 });
  const service = await scantwin(['service', 'lvds-link'], {
    env: { ...withoutNest, SCANTWIN_PORT: 'none' },
  });
  expect(service.stderr).toContain('Nest was loaded');
});

it.each([
  ['rest-api', false],
  ['jobs', false],
  ['grpc-services', true],
])('whether %s imports gRPC is %s', async (library, importsGrpc) => {
  const { metafile } = await build({
    entryPoints: [`libs/server/${library}/src/index.ts`],
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    metafile: true,
    write: false,
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  expect(imports.some(({ path }) => path.startsWith('@grpc/'))).toBe(importsGrpc);
});
