const toLinear = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
const fromLinear = (light: number): number =>
  light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;

const decodeTable = (size: number): Float32Array =>
  new Float32Array(size).map((_, code) => toLinear(code / (size - 1)));

/** The sRGB transfer function (IEC 61966-2-1), as tables for the `decode8`, `decode16` and `encode8` kernels. */
export const srgbTables = {
  decode8: (): Float32Array => decodeTable(256),
  decode16: (): Float32Array => decodeTable(65536),
  encode8: (): Uint8Array =>
    new Uint8Array(65536).map((_, index) => Math.round(255 * fromLinear(index / 65535))),
  encode16: (): Uint16Array =>
    new Uint16Array(65536).map((_, index) => Math.round(65535 * fromLinear(index / 65535))),
};
