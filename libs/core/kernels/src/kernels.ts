import { Arena } from './arena';
import { wasmBase64 } from './generated/wasm';
import * as plain from './plain';

/** The inner loops. Every row passed to them must come from `arena`. */
export type Kernels = typeof plain & { readonly arena: Arena };

/** Ample for the longest line that any chip can be set to. Pages that are never touched cost nothing. */
const MEMORY_BYTES = 128 << 20;
const WASM_PAGE_BYTES = 1 << 16;

type Argument = number | ArrayBufferView | undefined;
type Exported = (...addresses: (number | undefined)[]) => number;

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, Exported> };
};

/** A row is passed as its address. */
const at = (argument: Argument): number | undefined =>
  typeof argument === 'object' ? argument.byteOffset : argument;

function instantiate(): Kernels {
  const pages = MEMORY_BYTES / WASM_PAGE_BYTES;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const bytes = Uint8Array.from(atob(wasmBase64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  const functions = Object.keys(plain).map((name) => {
    const kernel = exports[name];
    if (!kernel) throw new Error(`the built kernels lack ${name}: run node tools/build-kernels.mjs`);
    // A call is made some thirty times a line, and spreading an array of arguments would cost a twentieth of the run.
    const call: (...args: Argument[]) => number = (a, b, c, d, e, f, g, h, i, j, k, l) =>
      kernel(at(a), at(b), at(c), at(d), at(e), at(f), at(g), at(h), at(i), at(j), at(k), at(l));
    return [name, call] as const;
  });
  return { ...(Object.fromEntries(functions) as unknown as typeof plain), arena: new Arena(memory.buffer) };
}

let simd: Kernels | undefined;
let reference: Kernels | undefined;

export const simdKernels = (): Kernels => (simd ??= instantiate());

/** The plain TypeScript kernels: the same results, slowly. */
export const plainKernels = (): Kernels =>
  (reference ??= { ...plain, arena: new Arena(new ArrayBuffer(MEMORY_BYTES)) });
