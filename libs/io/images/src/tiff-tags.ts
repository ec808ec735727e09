import type { ByteReader } from './byte-reader';

/** TIFF 6.0, appendix A. */
const TAG_NAMES = {
  258: 'bitsPerSample',
  259: 'compression',
  262: 'photometric',
  277: 'samplesPerPixel',
  282: 'xResolution',
  283: 'yResolution',
  284: 'planarConfiguration',
  296: 'resolutionUnit',
  338: 'extraSamples',
  339: 'sampleFormat',
} as const;

export type TiffTags = Partial<Record<(typeof TAG_NAMES)[keyof typeof TAG_NAMES], number[]>>;

const RATIONAL = 5;
/** The sizes of the TIFF types BYTE, SHORT, LONG and RATIONAL. */
const TYPE_BYTES: Readonly<Record<number, number | undefined>> = { 1: 1, 3: 2, 4: 4, [RATIONAL]: 8 };
const BIG_TIFF = 43;
const MAX_ENTRIES = 4096;
const MAX_VALUES = 64;

/**
 * The tags of a TIFF's or an EXIF block's first directory that sharp does not pass on. What is cut off is left out:
 * damage is the decoder's to report.
 */
export function readTiffTags(read: ByteReader): TiffTags {
  const order = read(0, 2).toString('latin1');
  if (order !== 'II' && order !== 'MM') return {};
  const numberAt = (position: number, length: number): number => {
    const bytes = Number.isSafeInteger(position) ? [...read(position, length)] : [];
    if (bytes.length < length) return NaN;
    return (order === 'II' ? bytes.reverse() : bytes).reduce((value, byte) => 256 * value + byte);
  };
  const [offsetBytes, countBytes] = numberAt(2, 2) === BIG_TIFF ? [8, 8] : [4, 2];
  const directory = numberAt(offsetBytes, offsetBytes);
  const entries = Math.min(numberAt(directory, countBytes), MAX_ENTRIES);

  const tags: TiffTags = {};
  for (let index = 0; index < entries; index++) {
    const entry = directory + countBytes + index * (4 + 2 * offsetBytes);
    const tag = numberAt(entry, 2);
    const type = numberAt(entry + 2, 2);
    const valueBytes = TYPE_BYTES[type];
    if (!(tag in TAG_NAMES) || !valueBytes) continue;
    const count = numberAt(entry + 4, offsetBytes);
    const field = entry + 4 + offsetBytes;
    const first = count * valueBytes <= offsetBytes ? field : numberAt(field, offsetBytes);
    const values = Array.from({ length: Math.min(count, MAX_VALUES) }, (_, n) => {
      const at = first + n * valueBytes;
      return type === RATIONAL ? numberAt(at, 4) / numberAt(at + 4, 4) : numberAt(at, valueBytes);
    });
    if (values.every(Number.isFinite)) tags[TAG_NAMES[tag as keyof typeof TAG_NAMES]] = values;
  }
  return tags;
}

const PHOTOMETRIC = { rgb: 2, mask: 4, lab: 8, mosaic: 32803 };
const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const SEPARATE_PLANES = 2;

/** ExtraSamples is 1 or 2 for alpha, and 0 for anything else, such as a film scanner's infrared. */
export const hasOtherChannels = ({ extraSamples = [] }: TiffTags): boolean => extraSamples.includes(0);

/** What a valid TIFF has that the decoder would fail on, or get wrong in silence. */
export function unsupportedKind(tags: TiffTags): string | undefined {
  const { extraSamples = [] } = tags;
  const [bits = 8] = tags.bitsPerSample ?? [];
  const [format = UNSIGNED] = tags.sampleFormat ?? [];
  const [photometric] = tags.photometric ?? [];
  const [samples = 1] = tags.samplesPerPixel ?? [];
  const isPlanar = tags.planarConfiguration?.[0] === SEPARATE_PLANES;

  if (photometric === PHOTOMETRIC.mask) return 'a transparency mask in place of a picture';
  if (photometric === PHOTOMETRIC.mosaic) return "a camera's raw mosaic";
  if (format === SIGNED && photometric !== PHOTOMETRIC.lab) return 'signed samples';
  if (format === FLOAT && photometric !== PHOTOMETRIC.rgb) return 'floating-point samples that are not RGB';
  if (format !== FLOAT && !(samples === 1 ? [1, 2, 4, 8, 16] : [8, 16]).includes(bits))
    return `${bits} bits a sample`;
  if (hasOtherChannels(tags) && extraSamples.some((kind) => kind !== 0))
    return 'both alpha and another extra channel';
  if (isPlanar && samples === 2) return 'planar alpha, or another extra plane, beside grey';
  if (photometric === PHOTOMETRIC.lab && samples > 3) return 'Lab colour and an extra channel';
  return undefined;
}
