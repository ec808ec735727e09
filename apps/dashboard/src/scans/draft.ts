import { call, request } from '../api';
import type { Job } from './job';

/** What the form holds. An empty text leaves the choice to the board file or to the server. */
export interface Draft {
  readonly images: readonly File[];
  readonly chip: string;
  readonly preset: string;
  readonly seed: string;
  readonly ideal: boolean;
  readonly dpi: string;
  readonly board: string;
  readonly setup: string;
  readonly radix: string;
  readonly wordBits: string;
  readonly faults: readonly string[];
  /** FIELD=CODE, with spaces or commas between several. */
  readonly set: string;
}

export interface DraftProps {
  readonly draft: Draft;
  readonly onChange: (part: Partial<Draft>) => void;
}

export const FIRST_DRAFT: Draft = {
  images: [],
  chip: '',
  preset: '',
  seed: '1',
  ideal: false,
  dpi: '',
  board: '',
  setup: '',
  radix: '',
  wordBits: '',
  faults: [],
  set: '',
};

export const isBlank = (text: string): boolean => text.trim() === '';

export const fieldCodesOf = ({ set }: Draft): string[] =>
  set
    .replace(/\s*=\s*/g, '=')
    .split(/[\s,]+/)
    .filter(Boolean);

/** The set-up goes before the image in the body, since an address has no room for a long one. */
export function submit(draft: Draft, image: File): Promise<Job> {
  const { chip, preset, seed, ideal, dpi, board, radix, wordBits, faults } = draft;
  const setup = isBlank(draft.setup) ? undefined : new Blob([draft.setup]);
  const settings = { name: image.name, chip, preset, seed, ideal, dpi, board };
  const setupSettings = setup && { setupBytes: setup.size, radix, wordBits };
  const pairs = [
    ...Object.entries({ ...settings, ...setupSettings }).map(([name, value]) => [name, String(value)]),
    ...faults.map((fault) => ['faults', fault]),
    ...fieldCodesOf(draft).map((fieldCode) => ['set', fieldCode]),
  ];
  const query = new URLSearchParams(pairs.filter(([, value]) => !isBlank(value)));
  return call(`jobs?${query.toString()}`, 'POST', setup ? new Blob([setup, image]) : image);
}

/** The form that would make this job again. */
export async function draftOf({ id, settings }: Job): Promise<Draft> {
  const image = await (await request(`jobs/${id}/input`)).blob();
  return {
    images: [new File([image], settings.name)],
    chip: settings.chip ?? '',
    preset: settings.preset ?? '',
    seed: String(settings.seed),
    ideal: settings.ideal,
    dpi: String(settings.dpi ?? ''),
    board: settings.board ? JSON.stringify(settings.board, null, 2) : '',
    setup: settings.setup ?? '',
    radix: settings.radix ?? '',
    wordBits: String(settings.wordBits ?? ''),
    faults: settings.faults ?? [],
    set: settings.set?.join(' ') ?? '',
  };
}
