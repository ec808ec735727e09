export interface Settings {
  readonly name: string;
  readonly chip?: string;
  readonly preset?: string;
  readonly seed: number;
  readonly ideal: boolean;
  readonly dpi?: number;
  readonly faults?: readonly string[];
  readonly set?: readonly string[];
  readonly board?: object;
  readonly setup?: string;
  readonly radix?: string;
  readonly wordBits?: number;
}

/** What this view reads of the API's `Job`. */
export interface Job {
  readonly id: string;
  readonly state: 'waiting' | 'running' | 'completed' | 'failed' | 'cancelled';
  readonly settings: Settings;
  readonly step?: string;
  readonly progress: number;
  readonly error?: string;
  readonly files: readonly string[];
  readonly createdAt: string;
}

export const isUnfinished = ({ state }: Job): boolean => state === 'waiting' || state === 'running';

export const timeOf = ({ createdAt }: Job): string =>
  new Date(createdAt).toLocaleTimeString(undefined, { hourCycle: 'h23' });

/** One line that tells two scans of the same image apart. */
export const outlineOf = ({ settings }: Job): string =>
  [
    settings.chip?.toUpperCase(),
    settings.preset !== 'default' && settings.preset,
    `seed ${settings.seed}`,
    settings.ideal && 'ideal',
    settings.dpi && `${settings.dpi} dpi`,
    settings.board && 'board file',
    settings.setup !== undefined && 'set-up',
    ...(settings.set ?? []),
    ...(settings.faults ?? []).map((fault) => fault.split(' ')[0]),
  ]
    .filter(Boolean)
    .join(' · ');
