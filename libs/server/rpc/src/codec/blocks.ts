import { RunError } from '@scantwin/diagnostics';
import type { BlockMemory } from '@scantwin/kernels';
import { blockSamples, type LineBlock } from '@scantwin/timing';
import type * as Wire from '../generated/messages';

export const bytesOf = (values: ArrayBufferView): Buffer =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength);

export const toWire = ({ start, lines, channels, values }: LineBlock, sequence: number): Wire.LineBlock => ({
  sequence,
  start,
  lines: [...lines],
  channels,
  values: bytesOf(values),
});

export const damaged = (problem: string): RunError =>
  new RunError(`a block was damaged on the way: ${problem}`, { cause: problem });

/** Checks that this is block `sequence`, and whole. Bytes that arrived at an odd address are copied to `memory`. */
export function fromWire(
  wire: Wire.LineBlock__Output | null,
  sequence: number,
  memory: BlockMemory,
): LineBlock {
  if (!wire?.start) throw damaged('it has no header');
  const { start, lines, channels, values: bytes } = wire;
  if (wire.sequence !== sequence)
    throw damaged(`block ${wire.sequence} came in the place of block ${sequence}`);
  const samples = blockSamples(lines, channels);
  if (bytes.length !== 2 * samples || samples === 0)
    throw damaged(`it has ${bytes.length} bytes for ${samples} samples`);
  if (bytes.byteOffset % 2 === 0)
    return { start, lines, channels, values: new Uint16Array(bytes.buffer, bytes.byteOffset, samples) };
  const values = memory.levels(samples);
  bytesOf(values).set(bytes);
  return { start, lines, channels, values };
}
