import { Arena } from './arena';
import { takingRows, wasmBase64, type WasmExports } from './generated/wasm';
import * as plain from './plain';

/** The inner loops. Every row passed to them must come from `arena`. */
export type Kernels = typeof plain & { readonly arena: Arena };

/** Ample for the longest line that any chip can be set to. Pages that are never touched cost nothing. */
const MEMORY_BYTES = 128 << 20;
const WASM_PAGE_BYTES = 1 << 16;

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: WasmExports };
};

function instantiate(): Kernels {
  const pages = MEMORY_BYTES / WASM_PAGE_BYTES;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const bytes = Uint8Array.from(atob(wasmBase64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  const missing = Object.keys(plain).find((name) => !exports[name]);
  if (missing) throw new Error(`the built kernels lack ${missing}: run node tools/build-kernels.mjs`);
  return { ...takingRows(exports), arena: new Arena(memory.buffer) };
}

let simd: Kernels | undefined;
let reference: Kernels | undefined;

export const simdKernels = (): Kernels => (simd ??= instantiate());

/** The plain TypeScript kernels: the same results, slowly. */
export const plainKernels = (): Kernels =>
  (reference ??= { ...plain, arena: new Arena(new ArrayBuffer(MEMORY_BYTES)) });

/** As `row.fill(value)`, which is slow for any value but 0. */
export function fillRow<Row extends Float32Array | Uint32Array>(
  kernels: Kernels,
  row: Row,
  value: number,
): Row {
  row[0] = value;
  kernels.repeat(row, row.length, 1);
  return row;
}
