// Compiles the SIMD kernels and embeds them in a module, so that loading them needs no file access.
import { Buffer } from 'node:buffer';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let binary;
// --debug only keeps the functions' names, for profiles.
const options =
  '-O3 --debug --noAssert --disableWarning 112 --runtime stub --enable simd --importMemory --noExportMemory --outFile kernels.wasm';
const { error } = await asc.main(['libs/core/kernels/assembly/index.ts', ...options.split(' ')], {
  stderr: process.stderr,
  // TypeScript's tools reject a decorator on a function, so the source has it as a comment.
  readFile: (name) =>
    existsSync(name) ? readFileSync(name, 'utf8').replaceAll('// @inline', '@inline') : null,
  writeFile: (_name, contents) => void (binary = contents),
});
if (error) process.exit(1);

mkdirSync('libs/core/kernels/src/generated', { recursive: true });
writeFileSync(
  'libs/core/kernels/src/generated/wasm.ts',
  `export const wasmBase64: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
