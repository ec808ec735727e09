import {
  endPage,
  type Flatbed,
  isOnStrip,
  judgeTravel,
  type Lines,
  offStrip,
  passagesOf,
  type TravelVerdict,
} from '@scantwin/checks';
import { isPerfectSource, stepsAt } from '@scantwin/sensor';
import { runUnderWay } from './calibration-watch';
import type { DigitalCore } from './digital-core';
import { nextStartSeconds } from './state';

// Puts a flatbed's lines to the checks on the carriage's travel.

function accept({ state, log }: DigitalCore, verdict: TravelVerdict, line: number): void {
  state.motion &&= { ...state.motion, travel: verdict.state };
  log.add(...verdict.diagnostics.map((entry) => ({ ...entry, line })));
}

/** Call this before some lines pass, and what it gives once they have. `isTaken` says that the host listens to them. */
export function watchTravel(core: DigitalCore, isTaken: boolean): (() => void) | undefined {
  const { state, info } = core;
  const { carriage, sensor, wiring } = info.hardware;
  const { input, motion } = state;
  if (!carriage || !motion || isPerfectSource(input)) return undefined;
  const bed: Flatbed = { carriage, sensor, seed: info.seed, turns: wiring.lampRed ? 3 : 1 };
  const { line } = state.cursor;
  const atSeconds = nextStartSeconds(state);
  const steps = stepsAt(motion.track, atSeconds);
  const wasSeekingWhite = input.kind === 'white' && runUnderWay(core)?.movesGain;
  if (wasSeekingWhite && !isOnStrip(bed, steps))
    core.log.add({ ...offStrip(bed, 'the chip calibrates its gain', steps), line });
  return () => {
    const count = state.cursor.line - line;
    const lines: Lines = { line, count, atSeconds, lineSeconds: (state.nextLineSeconds - atSeconds) / count };
    for (const passage of passagesOf(motion.track, lines))
      accept(
        core,
        judgeTravel(bed, (state.motion ?? motion).travel, passage, input.kind, isTaken),
        passage.line,
      );
  };
}

/** Call this when the host changes what the sensor sees. */
export function noteNewInput(core: DigitalCore): void {
  const { motion, cursor } = core.state;
  if (motion) accept(core, endPage(motion.travel), cursor.line);
}
