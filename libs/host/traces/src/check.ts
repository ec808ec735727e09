import { type Board, Plan, type Setup } from '@scantwin/board';
import type { Chip, Description } from '@scantwin/chips';
import { type Diagnostic, diagnostic, DiagnosticLog, InputError } from '@scantwin/diagnostics';
import { Host } from '@scantwin/host';
import { decodeFrame } from '@scantwin/registers';
import { compareAnswers, type Difference, type Exchange } from './answers';
import { Framer } from './framer';
import { deviceOf, judgeSlaves } from './slaves';
import { inFile, isSerial, refusal, type Trace, type TraceStep } from './trace';

export type { Difference };

export interface CheckOptions {
  /** The input clock. Without it and without `isBoardKnown`, the highest that the set-up allows is assumed. */
  readonly clockHz?: number;
  /** The board is the user's own, so its clock counts and its sensor's needs are checked too. */
  readonly isBoardKnown?: boolean;
  /** The clocks in each frame of a list. */
  readonly frameClocks?: number;
  /** The board is used afterwards, so no line may pass to show what is wrong with its slaves. */
  readonly goesOn?: boolean;
  /** The board has its host's line timing already. Without that, lines may never come, so none are skipped. */
  readonly hasLineTiming?: boolean;
}

export interface CheckReport {
  /** How the file was read. */
  readonly read: Pick<Trace, 'columns' | 'notes'> & { readonly form: string; readonly frames: number };
  readonly version: 1;
  readonly chip: string;
  readonly format: Trace['format'];
  readonly frames: number;
  readonly setup: Description;
  /** Every register's contents at the end, by its address as the console takes it. */
  readonly registers: Readonly<Record<string, number>>;
  /** Each `line` is a line of the file. */
  readonly diagnostics: readonly Diagnostic[];
  /** How many of the chip's answers the capture holds, and those that are not the twin's. */
  readonly answersCompared: number;
  readonly differences: readonly Difference[];
}

/** A trace shows neither the clock, nor the line timing, nor the light. What depends on those is judged at the end, or not at all. */
const UNSEEN = ['clock-range', 'calibration-out-of-reach', 'calibration-unfinished'];

const UNSEEN_LINE_TIMING = 'A trace does not show line timing, so all is well if the host makes it';

/** What becomes of a write that came too soon. Where a file cannot show a wait, its host may well have waited. */
function unsettled({ waits, format }: Trace): Partial<Diagnostic> {
  if (waits === 'measured') return {};
  if (waits === 'unknown') return { severity: 'warning' };
  const how = {
    'C array': 'the table with a comment such as /* wait 50ms */',
    calls: 'the code with a call such as delay_ms(50)',
  }[format];
  return { advice: `Wait first, and say so in ${how ?? 'the list with a row such as "wait 50ms"'}` };
}

const UNFIT = 'correct the line, name the chip with --chip, or say what the columns are with --columns';

/** A capture may hold the pins of another chip, and a simulator leaves a pin floating until its first assignment. */
const takes = ({ pins }: Chip, { name, level }: Extract<TraceStep, { kind: 'pin' }>): boolean =>
  name in pins && (level !== 'z' || pins[name].isThreeState === true);

/** With no board to go by, the clock is whatever suits the registers. */
function withSuitableClock(setup: Setup, isRateKnown: boolean): Plan {
  const { conditions } = setup;
  const plans = (['oscillator', 'crystal'] as const).map((source) => {
    const clockHz = isRateKnown ? conditions.clockHz : new Plan(setup).decoder.fullRateClockHz();
    return new Plan({
      ...setup,
      conditions: {
        ...conditions,
        clockHz,
        hardware: { ...conditions.hardware, clock: { hz: clockHz, source } },
      },
    });
  });
  return plans.reduce((best, plan) =>
    plan.decoder.halts().length < best.decoder.halts().length ? plan : best,
  );
}

/** What is wrong with the set-up that the trace ends with. */
function finalDiagnostics(plan: Plan, isBoardKnown: boolean, lastFrameClocks: number): Diagnostic[] {
  const { decoder } = plan;
  const halts = decoder.halts();
  const { isStarted, port } = decoder.control();
  const doubt = (entry: Diagnostic): Diagnostic => ({ ...entry, severity: 'warning' });
  const later = `the port now needs ${port.minimumClocks} clocks or more, so this host's later ${lastFrameClocks}-clock frames will be ignored`;
  const portNotes =
    port.minimumClocks > lastFrameClocks
      ? [doubt(diagnostic('short-frame', later, { section: plan.chip.serial.section }))]
      : [];
  // A trace may end with the chip switched off, not yet started, or waiting for line timing, all on purpose.
  const off = halts.filter(({ code }) => code === 'powered-down');
  if (off.length > 0) return [...portNotes, ...off.map(doubt)];
  return [
    ...portNotes,
    ...halts
      .map((entry) =>
        entry.code === 'not-running' || entry.code === 'no-line-trigger' ? doubt(entry) : entry,
      )
      .map((entry) => (entry.code === 'no-line-trigger' ? { ...entry, advice: UNSEEN_LINE_TIMING } : entry)),
    ...decoder.mutes().map((entry) => (isStarted ? entry : doubt(entry))),
    ...(isBoardKnown ? plan : decoder).rules(true),
    ...(isBoardKnown && halts.length === 0 ? plan.sensorDiagnostics() : []),
  ];
}

/** Replays a trace, and reports the set-up that it makes and all that is wrong with it. */
export async function checkTrace(
  board: Board,
  trace: Trace,
  { clockHz, isBoardKnown = false, frameClocks, goesOn = false, hasLineTiming = false }: CheckOptions = {},
): Promise<CheckReport> {
  const host = new Host(board);
  const { chip } = host;
  const framer = new Framer(chip, frameClocks);
  const log = new DiagnosticLog();
  const note = (entry: Diagnostic, line: number): void =>
    log.add({ ...entry, line: framer.lineOfWrite(deviceOf(entry, board), entry.register) ?? line });
  const exchanges: Exchange[] = [];
  let last = { line: 1, frame: '', count: 0 };

  await host.input({ kind: 'levels', blackVolts: 0.05, whiteVolts: 1 });
  if (clockHz !== undefined) await host.clock(clockHz);
  for (const step of trace.steps) {
    if (step.kind === 'pin' && !takes(chip, step)) continue;
    if (step.kind === 'skip' && !hasLineTiming) continue;
    try {
      const frames = isSerial(step) ? framer.framesOf(step) : [];
      const outcomes = await board.perform(
        isSerial(step) ? frames.map((bits) => ({ kind: 'frame', bits })) : [step],
      );
      for (const entry of outcomes
        .flatMap(({ diagnostics }) => diagnostics)
        .filter(({ code }) => !UNSEEN.includes(code))) {
        note(entry.code === 'not-settled' ? { ...entry, ...unsettled(trace) } : entry, step.line);
      }
      const sdo = outcomes[0].frames.at(0)?.sdo ?? 'z';
      if (step.kind === 'frame' && step.miso && sdo[0] !== 'z') {
        exchanges.push({
          line: step.line,
          sdo,
          captured: step.miso,
          isRead: decodeFrame(chip.serial, last.frame)?.read === true,
        });
      }
      last = { line: step.line, frame: frames.at(-1) ?? last.frame, count: last.count + frames.length };
    } catch (error) {
      throw inFile(trace, error instanceof InputError ? refusal(step.line, error.message, UNFIT) : error);
    }
  }

  const [{ setup, diagnostics: history }] = await board.perform([{ kind: 'inspect' }]);
  const plan = isBoardKnown
    ? new Plan(setup as Setup)
    : withSuitableClock(setup as Setup, clockHz !== undefined);
  const seen = new Set(
    log.list().flatMap(({ code, message }) => (code === 'short-frame' ? [code] : [message])),
  );
  for (const entry of [...history, ...finalDiagnostics(plan, isBoardKnown, last.frame.length || Infinity)]) {
    if (!seen.has(entry.message) && !seen.has(entry.code)) note(entry, last.line);
  }
  if (!goesOn) {
    const ofSlaves = (await judgeSlaves(board, framer.devices)).filter(({ code }) => !UNSEEN.includes(code));
    // The verdict at the end replaces what a wait said of the same thing.
    log.add(...log.take().filter(({ message }) => !ofSlaves.some((entry) => entry.message === message)));
    for (const entry of ofSlaves) note(entry, last.line);
  }
  const { differences, compared, isLate } = compareAnswers(exchanges, chip.serial.sdoEdge === 'rising');
  const firstRead = exchanges.find(({ isRead }) => isRead);
  if (isLate && firstRead) {
    const advice = 'If the host samples as the analyser did, it must take bits 2 to 9';
    note(
      diagnostic(
        'late-read-back',
        'the answers in this capture are one bit late, as an SPI mode 0 host sees them',
        { section: chip.serial.section, advice },
      ),
      firstRead.line,
    );
  }

  return {
    read: { form: trace.format, columns: trace.columns, frames: last.count, notes: trace.notes },
    version: 1,
    chip: chip.name,
    format: trace.format,
    frames: last.count,
    setup: {
      ...plan.decoder.describe(),
      ...(!isBoardKnown && clockHz === undefined && { clockIsAssumed: true }),
    },
    registers: Object.fromEntries(
      chip.table.bytes
        .toSorted((a, b) => a.address - b.address)
        .map(({ address, index }) => [chip.table.label(address), plan.setup.registers[index]]),
    ),
    diagnostics: log.list().sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
    answersCompared: compared,
    differences,
  };
}
