import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { type BimodalState, stepBimodal } from './bimodal';
import { type BlackSettings, type BlackStep, type OffsetDacs, stepBlack } from './black-loop';
import type { LoopSettings, LoopState } from './controller';
import { appliedLsb, type Knob, type SteppedKnob, type Writes } from './knob';
import { blackOf, type LineStatistics, type LoopWindows, type RowStatistics } from './statistics';
import { startSearch, stepWhite, type WhiteSettings, type WhiteStep } from './white-loop';

/** One set of gain and offset registers, and the rows of the line that it acts on. */
export interface LoopChannel {
  readonly name: string;
  readonly rows: readonly number[];
  readonly offsets: readonly OffsetDacs[];
  readonly pga: Knob;
  /** The first stage's 1x or 2x, and the names of all the channels that share it. */
  readonly doubler: Knob & { readonly sharedBy: readonly string[] };
}

/** A calibration of black, and perhaps white, that the host starts and that stops by itself. */
export interface CalibrationRun {
  readonly windows: LoopWindows;
  /** The bit that reads 1 while it runs. */
  readonly runField: string;
  readonly lines: number;
  readonly topLsb: number;
  readonly black: BlackSettings;
  readonly white?: WhiteSettings;
  /** Those that act on this line. */
  readonly channels: readonly LoopChannel[];
  /** For each row, if its bimodal offset is being corrected. */
  readonly bimodal: readonly SteppedKnob[];
  readonly section: string;
}

interface ChannelState {
  readonly black: readonly BlackStep[];
  readonly white?: WhiteStep;
}

interface RunState {
  readonly linesRun: number;
  readonly channels: Readonly<Record<string, ChannelState>>;
  readonly bimodal: Readonly<Record<string, BimodalState>>;
}

/** A peak this near the top of the range counts as clipped. */
const CLIP_MARGIN_LSB = 8;
/** A black level further off than this share of the range may be what clips the peak. */
const FAR_OFF = 1 / 32;
/** An endless run reports what is out of reach once, after this many lines. */
const ENDLESS_VERDICT_LINE = 255;

function combine(rows: readonly RowStatistics[]): RowStatistics {
  const mean = (key: 'evenBlack' | 'oddBlack'): number =>
    rows.reduce((sum, row) => sum + row[key], 0) / rows.length;
  return {
    evenBlack: mean('evenBlack'),
    oddBlack: mean('oddBlack'),
    whitePeak: Math.max(...rows.map((row) => row.whitePeak)),
  };
}

function stepChannel(
  run: CalibrationRun,
  channel: LoopChannel,
  state: ChannelState | undefined,
  row: RowStatistics,
  writes: Writes,
): ChannelState {
  const levels = { all: blackOf(row), even: row.evenBlack, odd: row.oddBlack };
  const black = channel.offsets.map((dacs, index) =>
    stepBlack(run.black, dacs, run.topLsb, state?.black[index], levels[dacs.pixels], writes),
  );
  if (!run.white) return { black };
  const isPeakClipped =
    row.whitePeak >= run.topLsb + Math.min(0, appliedLsb(channel.offsets[0].digital)) - CLIP_MARGIN_LSB;
  const isFarOff = Math.abs(levels.all - run.black.targetLsb) > FAR_OFF * run.topLsb;
  const isBlackUnusable = black.some(
    ({ status }) => status === 'clipped' || (status === 'converging' && isFarOff && isPeakClipped),
  );
  const reading = {
    peakLsb: row.whitePeak,
    blackLsb: levels.all,
    blackTargetLsb: run.black.targetLsb,
    isPeakClipped,
    isBlackUnusable,
  };
  const phase = state?.white?.phase ?? { name: run.white.mode === 'full' ? 'reset' : 'fine' };
  return { black, white: stepWhite(run.white, channel.pga, channel.doubler, phase, reading, writes) };
}

/** A shared first stage doubles only if every channel on it asks. Each channel's search starts once all have voted. */
function countVotes(run: CalibrationRun, channels: Record<string, ChannelState>, writes: Writes): void {
  for (const { name, doubler, pga } of run.channels) {
    if (channels[name].white?.phase.name !== 'voted') continue;
    const phases = doubler.sharedBy.map((sharer) => channels[sharer]?.white?.phase);
    if (phases.some((phase) => !phase || phase.name === 'reset' || phase.name === 'range')) continue;
    if (phases.every((phase) => phase?.name === 'voted' && phase.wantsDouble)) writes[doubler.field] = 1;
    channels[name] = { ...channels[name], white: { phase: startSearch(pga, writes), status: 'converging' } };
  }
}

function verdicts(
  { section, black, white, lines }: CalibrationRun,
  channels: RunState['channels'],
): Diagnostic[] {
  return Object.entries(channels).flatMap(([name, state]) => {
    const found: Diagnostic[] = [];
    const report = (isOutOfReach: boolean, message: string, advice: string): number =>
      found.push(
        diagnostic(isOutOfReach ? 'calibration-out-of-reach' : 'calibration-unfinished', message, {
          section,
          advice,
          ...(!isOutOfReach && { assumed: "the size of the loops' steps, and where they come to rest" }),
        }),
      );
    const moreLines = 'Give it more lines, or run it again';
    if (state.black.some(({ status }) => status === 'out-of-reach')) {
      report(
        true,
        `the black target of ${black.targetLsb} is out of reach on ${name}: its offset DAC is at the end of its range`,
        "Reduce the input's offset or the gain, and check that the black window is on black pixels",
      );
    } else if (state.black.some(({ status }) => status !== 'met') && Number.isFinite(lines)) {
      report(
        false,
        `the black level of ${name} had not reached ${black.targetLsb} after ${lines} lines`,
        moreLines,
      );
    }
    if (state.white?.status === 'out-of-reach') {
      report(
        true,
        `the white target of ${white?.targetLsb} is out of reach on ${name}: its PGA is at the end of its range`,
        'Change the exposure, and check that the white window is on a white reference',
      );
    } else if (state.white?.status === 'between-steps') {
      report(
        false,
        `the white level of ${name} is as near ${white?.targetLsb} as the PGA's steps allow, but outside the tolerance`,
        'Widen the tolerance, or raise the exposure',
      );
    } else if (state.white?.status === 'converging' && Number.isFinite(lines)) {
      report(
        false,
        `the white level of ${name} had not reached ${white?.targetLsb} after ${lines} lines`,
        moreLines,
      );
    }
    return found;
  });
}

function stepRun(
  run: CalibrationRun,
  state: RunState | undefined,
  statistics: LineStatistics,
): { state: RunState | undefined; writes: Writes; diagnostics: Diagnostic[] } {
  const writes: Writes = {};
  if (run.lines === 0) return { state: undefined, writes: { [run.runField]: 0 }, diagnostics: [] };
  const channels = { ...state?.channels };
  const bimodal = { ...state?.bimodal };
  for (const channel of run.channels) {
    const next = stepChannel(
      run,
      channel,
      channels[channel.name],
      combine(channel.rows.map((row) => statistics[row])),
      writes,
    );
    channels[channel.name] = next;
    if (next.black.some(({ status }) => status !== 'met')) continue;
    for (const row of channel.rows) {
      const knob = run.bimodal[row] as SteppedKnob | undefined;
      if (knob) bimodal[knob.field] = stepBimodal(knob, bimodal[knob.field], statistics[row], writes);
    }
  }
  countVotes(run, channels, writes);

  const linesRun = (state?.linesRun ?? 0) + 1;
  if (linesRun >= run.lines)
    return {
      state: undefined,
      writes: { ...writes, [run.runField]: 0 },
      diagnostics: verdicts(run, channels),
    };
  const diagnostics = linesRun === ENDLESS_VERDICT_LINE ? verdicts(run, channels) : [];
  return { state: { linesRun, channels, bimodal }, writes, diagnostics };
}

export const calibrationRun = (run: CalibrationRun): LoopSettings => ({
  windows: run.windows,
  step(state, statistics) {
    const step = stepRun(run, state.run as RunState | undefined, statistics);
    return { ...step, state: { run: step.state } };
  },
});

/** How far a run has come. */
export function runProgress(state: LoopState): { linesRun: number; isOnTarget: boolean } {
  const run = state.run as RunState | undefined;
  if (!run) return { linesRun: 0, isOnTarget: false };
  const isOnTarget = Object.values(run.channels).every(
    ({ black, white }) => black.every(({ status }) => status === 'met') && white?.status !== 'converging',
  );
  return { linesRun: run.linesRun, isOnTarget };
}
