// Jest's Node environment, with fast built-ins. Each look-up of a global in a sandbox calls out to C++, which makes the
// model's loops take two thirds longer. A constant of the same name is found first, and costs nothing.
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const BUILT_INS = `Array, ArrayBuffer, BigInt, Boolean, DataView, Float32Array, Float64Array, Int16Array, Int32Array, JSON, Map,
  Math, Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, Uint8Array, Uint16Array, Uint32Array`;

export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.getVmContext());
  }
}
