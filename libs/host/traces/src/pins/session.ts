import { InputError, messageOf } from '@scantwin/diagnostics';
import { unzipSync } from 'fflate';
import type { Form, Reading, TraceOptions } from '../trace';
import { chooseWires } from './channels';
import { hertzIn, isRealRate, PortDecoder } from './port';

const MAX_PART_BYTES = 256 * 2 ** 20;
const MAX_SAMPLE_BYTES = 4 * 2 ** 30;

/** Whether the bytes are a zip archive, as a sigrok session is. */
export const isArchive = (bytes: Uint8Array): boolean =>
  String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04';

function unzip(
  bytes: Uint8Array,
  wants: (name: string, size: number) => boolean,
): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, { filter: ({ name, originalSize }) => wants(name, originalSize) });
  } catch (error) {
    throw new InputError(`the archive is damaged (${messageOf(error)}): save it again`);
  }
}

/** The size of each part, by name. Nothing is unpacked. */
function partsOf(bytes: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  unzip(bytes, (name, size) => {
    sizes.set(name, size);
    return false;
  });
  const all = [...sizes.values()];
  if (
    all.some((size) => size > MAX_PART_BYTES) ||
    all.reduce((sum, size) => sum + size, 0) > MAX_SAMPLE_BYTES
  )
    throw new InputError(
      'it unpacks to more than the limit of 4 GiB, or 256 MiB a part: save a shorter range',
    );
  return sizes;
}

function read(bytes: Uint8Array, parts: readonly string[], options: TraceOptions): Reading {
  const unpack = (part: string): Uint8Array => unzip(bytes, (name) => name === part)[part];
  const metadata = new TextDecoder().decode(unpack('metadata'));
  const setting = (key: string): string | undefined =>
    new RegExp(`^${key} *= *(.*)`, 'm').exec(metadata)?.[1].trim();
  const probes = [...metadata.matchAll(/^probe(\d+) *= *(.*)/gm)];
  const wires = chooseWires(
    probes.map((probe) => ({ name: probe[2].trim() })),
    options,
    1,
  );
  const bits = wires.map(({ index }) => Number(probes[index][1]) - 1);
  const [unitBytes, rateHz] = [Number(setting('unitsize')), hertzIn(setting('samplerate'))];
  if (!Number.isInteger(unitBytes) || bits.some((bit) => bit < 0 || bit >= 8 * unitBytes))
    throw new InputError('its unitsize does not hold its channels: save it again');

  const stem = setting('capturefile') ?? 'logic-1';
  const numberOf = (part: string): number => Number(part.slice(stem.length + 1));
  const chunks = parts
    .filter((part) => part === stem || part.startsWith(`${stem}-`))
    .sort((a, b) => numberOf(a) - numberOf(b));
  const port = new PortDecoder(wires);
  let [count, last] = [0, -1];
  for (const [index, chunk] of chunks.entries()) {
    const samples = unpack(chunk);
    if (samples.length % unitBytes !== 0 || (chunk !== stem && numberOf(chunk) !== index + 1))
      throw new InputError(`samples are missing at its part ${chunk}: save it again`);
    for (let at = 0; at < samples.length; at += unitBytes, count++) {
      let state = 0;
      for (const bit of bits) state = (state << 1) | ((samples[at + (bit >> 3)] >> (bit & 7)) & 1);
      if (state !== last) port.sample(state.toString(2).padStart(bits.length, '0'), count / (rateHz || 1));
      last = state;
    }
  }
  const reading = port.finish(isRealRate(rateHz), 1);
  return {
    ...reading,
    notes: [...reading.notes, 'The file has no lines, so a line number counts its frames'],
  };
}

/** sigrok's `.sr`, as PulseView and sigrok-cli save it. */
export function session(bytes: Uint8Array, options: TraceOptions): Form {
  const parts = [...partsOf(bytes).keys()];
  if (parts.includes('metadata'))
    return { format: 'sigrok session', read: () => read(bytes, parts, options) };
  const known = {
    header: 'a DSView session',
    'meta.json': 'a Saleae session',
    'xl/workbook.xml': 'a workbook',
  };
  const kind = Object.entries(known).find(([part]) => parts.includes(part))?.[1] ?? 'a zip archive';
  throw new InputError(`it is ${kind}, and only sigrok's .sr is read so: export it as CSV or VCD`);
}
