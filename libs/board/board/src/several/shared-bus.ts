import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { decodeFrame, type Frame, idlePort, type PortAnswer } from '@scantwin/registers';
import type { DigitalCore } from '../digital-core';
import type { SerialBus } from '../serial-bus';

/** One chip on the bus. */
export interface BusMember {
  readonly core: DigitalCore;
  readonly bus: SerialBus;
  report(diagnostics: readonly Diagnostic[]): void;
}

const listOf = (positions: readonly number[]): string =>
  `${positions.slice(0, -1).join(', ')} and ${positions.at(-1)}`;

/** The levels on a wire that several chips drive. A pin sinks more current than it sources, so low wins. */
const wired = (levels: readonly string[]): string =>
  Array.from(levels[0], (_, clock) => {
    const driven = levels.map((level) => level[clock]);
    return driven.includes('0') ? '0' : driven.includes('1') ? '1' : 'z';
  }).join('');

/** What the host gets from all the chips' answers. */
function sharedAnswer(answers: readonly PortAnswer[]): PortAnswer {
  const driving = answers.filter(({ sdo }) => sdo[0] !== 'z');
  if (driving.length <= 1) return driving[0] ?? answers[0];
  const [sdo, miso] = [driving.map((answer) => answer.sdo), driving.map((answer) => answer.miso)];
  return { sdi: answers[0].sdi, sdo: wired(sdo), miso: wired(miso) };
}

/** One frame on a bus that all the chips share. Each takes it if it has the frame's device address. */
export function shareFrame(members: readonly BusMember[], sent: Frame, samplesMode0 = false): PortAnswer {
  const [{ core: first }] = members;
  const { serial } = first.chip;
  const earlier = first.log.take();
  const devices = members.map(({ core }) => core.decoder.control().port.device);
  const hadRead = members.map(({ core }) => core.state.port.stagedByRead);
  const answers: PortAnswer[] = [];
  // A fault that corrupts frames is chip 0's, and the others get what it got.
  for (const { bus } of members) answers.push(bus.frame(answers[0]?.sdi ?? sent, samplesMode0));
  const logs = members.map(({ core }) => core.log.take());
  first.log.add(...earlier);

  const [{ sdi }] = answers;
  const device = decodeFrame(serial, sdi)?.device;
  const isTaken = devices.some((own) => own === device);
  members.forEach((member, position) => {
    // Of a frame that is for no chip, chip 0 speaks for all.
    const isConcerned = isTaken ? devices[position] === device : position === 0;
    if (isTaken && !isConcerned) member.core.state.port = idlePort;
    const toReport = ({ code }: Diagnostic): boolean =>
      isConcerned || code === 'late-read-back' || code === 'fault-fired';
    const onThisBoard = (entry: Diagnostic): Diagnostic =>
      entry.code === 'other-device'
        ? {
            ...entry,
            message: `a frame for device ${device} was ignored: the chips are devices ${listOf(devices)}`,
          }
        : entry;
    member.report(logs[position].filter(toReport).map(onThisBoard));
  });

  const { section } = serial;
  const reader = hadRead.indexOf(true);
  if (isTaken && reader >= 0 && devices[reader] !== device && !sdi.includes('1')) {
    const message = `the all-zero word that collected chip ${reader}'s read data is itself a write of 0 to address 0x00 of device 0`;
    first.report(
      diagnostic('dummy-write', message, { section, advice: 'Repeat the read as the dummy word' }),
    );
  }
  const driving = answers.flatMap(({ sdo }, position) => (sdo[0] === 'z' ? [] : [position]));
  if (driving.length > 1) {
    const message = `chips ${listOf(driving)} have the same device address, so each takes the other's frames, and they fight on SDO`;
    const advice = `Give each chip's ${first.chip.cascade?.addressPin} pin its own level: 0, 1 or floating`;
    first.report(diagnostic('bus-contention', message, { section, advice }));
  }
  return sharedAnswer(answers);
}
