// Rolls the library's public types into dist/, for each entry point as CommonJS and as an ES module.
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

for (const [name, input] of Object.entries({
  index: 'libs/sdk/src/index.ts',
  jest: 'libs/sdk/src/jest.ts',
})) {
  const bundle = await rollup({
    input,
    plugins: [dts({ tsconfig: 'tsconfig.json', compilerOptions: { stripInternal: true } })],
    external: [/^node:/],
    treeshake: { moduleSideEffects: false },
    logLevel: 'silent',
  });
  await bundle.write({ file: `dist/${name}.d.cts` });
  await bundle.write({ file: `dist/${name}.d.ts` });
}
