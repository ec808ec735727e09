import type { BlockMemory } from '@scantwin/kernels';
import { blockSamples, type LineBlock } from '@scantwin/timing';
import type * as Wire from '../generated/messages';
import type { RingReader } from '../ring/reader';
import type { RingWriter } from '../ring/writer';
import { damaged } from './damaged';

export const bytesOf = (values: ArrayBufferView): Buffer =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength);

export const toWire = ({ start, lines, channels, values }: LineBlock, sequence: number): Wire.LineBlock => ({
  sequence,
  start,
  lines: [...lines],
  channels,
  values: bytesOf(values),
});

/** Moves the values into the ring, if it takes them. */
export async function intoRing(wire: Wire.LineBlock, ring: RingWriter): Promise<Wire.LineBlock> {
  const note = await ring.put([wire.values as Buffer]);
  return { ...wire, ring: note, values: note?.length ? undefined : wire.values };
}

/** Checks that this is block `sequence`, and whole. Bytes that arrived at an odd address are copied to `memory`. */
export function fromWire(
  wire: Wire.LineBlock__Output | null,
  sequence: number,
  memory: BlockMemory,
  ring?: RingReader,
): LineBlock {
  if (!wire?.start) throw damaged('it has no header');
  const { start, lines, channels } = wire;
  if (wire.sequence !== sequence)
    throw damaged(`block ${wire.sequence} came in the place of block ${sequence}`);
  const bytes = ring?.take(wire.ring) ?? wire.values;
  const samples = blockSamples(lines, channels);
  if (bytes.length !== 2 * samples || samples === 0)
    throw damaged(`it has ${bytes.length} bytes for ${samples} samples`);
  if (bytes.byteOffset % 2 === 0)
    return { start, lines, channels, values: new Uint16Array(bytes.buffer, bytes.byteOffset, samples) };
  const values = memory.levels(samples);
  bytesOf(values).set(bytes);
  return { start, lines, channels, values };
}
