// Compiles the SIMD kernels and embeds them in a module, so that loading them needs no file access.
import { Buffer } from 'node:buffer';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const SOURCES = 'libs/core/kernels/assembly';

let binary;
// --debug only keeps the functions' names, for profiles.
const options =
  '-O3 --debug --noAssert --disableWarning 112 --runtime stub --enable simd --importMemory --noExportMemory --outFile kernels.wasm';
const { error } = await asc.main([`${SOURCES}/index.ts`, ...options.split(' ')], {
  stderr: process.stderr,
  // TypeScript's tools reject a decorator on a function, so the source has it as a comment.
  readFile: (name) =>
    existsSync(name) ? readFileSync(name, 'utf8').replaceAll('// @inline', '@inline') : null,
  writeFile: (_name, contents) => void (binary = contents),
});
if (error) process.exit(1);

/** Calls a kernel with the address of each row. One such function for all would be far slower: V8 could not inline it. */
function binding([, name, list]) {
  const parameters = [...list.matchAll(/(\w+): (\w+)/g)];
  const declared = parameters.map(
    ([, own, type]) => `${own}: ${type === 'usize' ? 'ArrayBufferView' : 'number'}`,
  );
  const passed = parameters.map(([, own, type]) => (type === 'usize' ? `${own}.byteOffset` : own));
  return `  ${name}: (${declared.join(', ')}) => ${name}(${passed.join(', ')}),\n`;
}

const { Module } = globalThis.WebAssembly;
const exported = Module.exports(new Module(binary)).map(({ name }) => name);
const kernels = readdirSync(SOURCES)
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => [
    ...readFileSync(`${SOURCES}/${file}`, 'utf8').matchAll(/export function (\w+)\(([^)]*)\)/g),
  ])
  .filter(([, name]) => exported.includes(name));

mkdirSync('libs/core/kernels/src/generated', { recursive: true });
writeFileSync(
  'libs/core/kernels/src/generated/wasm.ts',
  `export const wasmBase64: string = '${Buffer.from(binary).toString('base64')}';

export type WasmExports = Record<string, (...values: number[]) => number>;

export const takingRows = ({ ${kernels.map(([, name]) => name).join(', ')} }: WasmExports) => ({
${kernels.map(binding).join('')}});
`,
);
