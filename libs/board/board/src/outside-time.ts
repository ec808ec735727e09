import { hostTimingOf } from '@scantwin/chips';
import { type Diagnostic, diagnostic, InputError, unknownName } from '@scantwin/diagnostics';
import { silencesLink } from '@scantwin/faults';
import { type Kernels, workspace } from '@scantwin/kernels';
import { wordsIn } from '@scantwin/link';
import { advance, lineSlots, periodPixels, secondsBetween } from '@scantwin/timing';
import type { DigitalCore } from './digital-core';
import type { PinReport, PinStatus } from './pin-status';
import type { Plan } from './plan';
import { setupCache } from './setup-cache';
import { linkEncoder } from './stages';
import { nextStartSeconds, setupOf } from './state';
import { timedEdges, type TimedLine, timedLink, timedWords, toPicoseconds, wordLags } from './timed-line';
import type { Timeline } from './timeline';

// For a simulator that owns time, and puts the chip's pins into its own model of the host.

/** One answer holds about this many pixels at most. Time then stops short. */
const MAX_PIXELS = 1 << 18;
/** Any period that leaves a readout, to ask what the chip will do once the host makes lines. */
const TRIAL_LINE_PIXELS = 1 << 17;

/** Goes to a time, and gives the lines that begin before it. A time that has passed changes nothing. */
export async function runUntil(
  timeline: Timeline,
  picoseconds: number,
  withEdges: boolean,
  kernels?: Kernels,
): Promise<{ picoseconds: number; lines: TimedLine[] }> {
  const { state, core } = timeline;
  const lines: TimedLine[] = [];
  let pixelsLeft = MAX_PIXELS;
  const wanted = ({ timing }: Plan): number => {
    const { cursor } = state;
    for (let count = 0; ; count++) {
      const { scanPixel } = advance(timing, cursor, count);
      const start = nextStartSeconds(state) + secondsBetween(timing, cursor.scanPixel, scanPixel);
      if (toPicoseconds(start) >= picoseconds || scanPixel - cursor.scanPixel >= pixelsLeft) return count;
    }
  };
  const isLineDue = (): boolean => toPicoseconds(nextStartSeconds(state)) < picoseconds && core.makesLines;

  if (isLineDue()) {
    const encode = linkEncoder(workspace(kernels));
    for await (const { plan, block, startSeconds } of timeline.watch(wanted)) {
      const { timing, decoder, setup } = plan;
      const settings = decoder.link();
      const link = timedLink(settings, timing.pixelClockHz);
      const isSilent = decoder.mutes().length > 0 || setup.faults.some(silencesLink);
      const words = isSilent ? new Uint32Array() : timedWords(link, encode(setup, block));
      let firstWord = 0;
      for (const slot of lineSlots(timing, block.start, block.lines.length)) {
        const periodWords = wordsIn(slot.program, settings.format);
        const sinceBlock = secondsBetween(timing, block.start.scanPixel, slot.scanPixel);
        lines.push({
          startPicoseconds: toPicoseconds(startSeconds + sinceBlock),
          periodWords,
          link,
          words: words.subarray(2 * firstWord, 2 * (firstWord + periodWords)),
          lagWords: wordLags(settings, timing, slot, periodWords),
          ...(withEdges && { edges: timedEdges(timing, slot, settings.format.wordsPerPixel) }),
        });
        firstWord += periodWords;
        pixelsLeft -= periodPixels(slot.program);
      }
    }
  }
  const endSeconds = isLineDue() ? nextStartSeconds(state) : picoseconds / 1e12;
  if (endSeconds > state.seconds) await timeline.wait(endSeconds - state.seconds);
  return { picoseconds: toPicoseconds(state.seconds), lines };
}

const readyStatuses = setupCache<ReturnType<typeof readyStatus>>();

export function peek({ core, motion, group }: Timeline): PinStatus {
  const { state, chip, decoder, info } = core;
  const control = decoder.control();
  const halts = core.halts();
  const isReady = halts.every(({ code }) => code === 'no-line-trigger');
  const isSdoOff = core.heldInReset ?? control.portFault ?? control.port.isSdoOff;
  const readBack = group ? group.readBack : state.port.staged;
  return {
    picoseconds: toPicoseconds(state.seconds),
    ...(halts.length === 0 && { nextLinePicoseconds: toPicoseconds(nextStartSeconds(state)) }),
    ...(!isSdoOff && readBack !== null && { readBack }),
    sdoEdge: chip.serial.sdoEdge,
    serialTiming: chip.serialTiming,
    ...(control.enableHighClocks !== undefined && { enableHighClocks: control.enableHighClocks }),
    hasFrameFault: state.faults.some(({ fault }) => fault.kind === 'corrupt-frame'),
    ...(motion && { isHome: motion.status().isHome }),
    dropsLines: !isReady || state.cursor.scanLine === 0,
    isMuted: isReady && decoder.mutes().length > 0,
    restingPins: decoder.restingPins(),
    fallingEdgePins: control.fallingEdgePins ?? [],
    clockHz: state.clockHz,
    hasCrystal: info.hardware.clock.source === 'crystal',
    ...(isReady && readyStatuses(setupOf(info, state), () => readyStatus(core))),
  };
}

function readyStatus({ chip, info, state }: DigitalCore): Pick<PinStatus, 'link' | 'hostTiming'> {
  const { registers, conditions } = setupOf(info, state);
  const [without, running] = [0, TRIAL_LINE_PIXELS].map((hostLinePixels) =>
    chip.decode(registers, { ...conditions, hostLinePixels, isTriggered: false }),
  );
  if (running.halts().length > 0) return {};
  const { pixelClockHz } = running.timing();
  return {
    link: timedLink(running.link(), pixelClockHz),
    ...(without.halts().length > 0 && {
      hostTiming: {
        linePixels: state.hostLinePixels,
        clocksPerPixel: state.clockHz / pixelClockHz,
        ...hostTimingOf(conditions),
      },
    }),
  };
}

/** What only the simulator can see, each with its advice. */
const REPORTS = {
  'setup-hold': "Change the pin well away from the clock's edge. For SDI, use SPI mode 0 or 3",
  'pin-timing': "Keep to the datasheet's AC timing table",
  'sclk-too-fast': 'Lower the serial clock. The model takes the frame, and a real chip may not',
  'unknown-level': 'Give the pin one driver, with a reset value',
  'trigger-timing': 'Drive the pin from the other edge of the clock, or give it its real output delay',
  'fault-fired': undefined,
} as const;
const MAX_REPORT_LENGTH = 500;

export function diagnosticOf({ code, message, picoseconds, section }: PinReport): Diagnostic {
  if (!Object.hasOwn(REPORTS, code)) throw unknownName('code to report', code, Object.keys(REPORTS));
  if (message.length + (section?.length ?? 0) > MAX_REPORT_LENGTH)
    throw new InputError(`a report is longer than the limit of ${MAX_REPORT_LENGTH} characters`);
  const known = code as keyof typeof REPORTS;
  const advice = REPORTS[known];
  return diagnostic(known, message, { picoseconds, ...(advice && { advice }), ...(section && { section }) });
}
