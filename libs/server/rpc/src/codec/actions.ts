import { type Action, checkAction, type Outcome } from '@scantwin/board';
import { InputError } from '@scantwin/diagnostics';
import type * as Wire from '../generated/messages';
import { diagnosticFromWire, diagnosticToWire } from './diagnostics';
import { lineFromWire, lineToWire, statusFromWire, statusToWire } from './outside-time';
import * as setups from './setup';

export function toWire(action: Action): Wire.Action {
  // Protobuf would wrap or round a number that does not fit, and the board would never see the mistake.
  checkAction(action);
  switch (action.kind) {
    case 'frame':
    case 'write':
    case 'read':
    case 'save':
    case 'timing':
    case 'move':
    case 'stop':
    case 'carriage':
    case 'until':
    case 'peek':
    case 'inspect':
      return { [action.kind]: action };
    case 'report':
      return { report: action.report };
    case 'fault':
      return { fault: setups.faultToWire(action.fault) };
    case 'select':
      return action.chip === 'all' ? { selectAll: {} } : { selectChip: action.chip };
    case 'clear-faults':
      return { clearFaults: {} };
    case 'restore':
      return { restore: action.snapshot };
    case 'pin':
      return { pin: { name: action.name, level: setups.levelToWire(action.level) } };
    case 'pulse':
      return { pulse: action.name };
    case 'clock':
      return { clockHz: action.hz };
    case 'line':
      return { linePixels: action.pixels };
    case 'input':
      return { input: setups.inputToWire(action.input) };
    case 'wait':
      return { waitSeconds: action.seconds };
    case 'skip':
      return { skipLines: action.lines };
  }
}

export function fromWire(wire: Wire.Action__Output): Action {
  const { frame, write, read, pin, pulse, clockHz, linePixels, input, waitSeconds, skipLines, inspect } =
    wire;
  if (frame) return { kind: 'frame', ...frame };
  if (write) return { kind: 'write', page: write.page, address: write.address, value: write.value };
  if (read) return { kind: 'read', page: read.page, address: read.address };
  if (pin) return { kind: 'pin', name: pin.name, level: setups.levelFromWire(pin.level) };
  if (pulse !== undefined) return { kind: 'pulse', name: pulse };
  if (clockHz !== undefined) return { kind: 'clock', hz: clockHz };
  if (linePixels !== undefined) return { kind: 'line', pixels: linePixels };
  if (input) return { kind: 'input', input: setups.inputFromWire(input) };
  if (waitSeconds !== undefined) return { kind: 'wait', seconds: waitSeconds };
  if (skipLines !== undefined) return { kind: 'skip', lines: skipLines };
  if (wire.timing) return { kind: 'timing', ...wire.timing };
  if (wire.move) return { kind: 'move', ...wire.move };
  if (wire.stop) return { kind: 'stop' };
  if (wire.carriage) return { kind: 'carriage' };
  if (wire.until) return { kind: 'until', ...wire.until };
  if (wire.peek) return { kind: 'peek' };
  if (wire.report) return { kind: 'report', report: wire.report };
  if (wire.fault) return { kind: 'fault', fault: setups.faultFromWire(wire.fault) };
  if (wire.selectChip !== undefined) return { kind: 'select', chip: wire.selectChip };
  if (wire.selectAll) return { kind: 'select', chip: 'all' };
  if (wire.clearFaults) return { kind: 'clear-faults' };
  if (wire.save) return { kind: 'save' };
  if (wire.restore !== undefined) return { kind: 'restore', snapshot: wire.restore };
  if (inspect) return { kind: 'inspect' };
  throw new InputError('an action has no kind');
}

export const outcomeToWire = ({
  picoseconds,
  lines,
  status,
  frames,
  value,
  snapshot,
  setup,
  page,
  carriage,
  diagnostics,
}: Outcome): Wire.Outcome => ({
  frames: [...frames],
  value,
  snapshot,
  setup: setup && setups.toHostWire(setup),
  page,
  carriage,
  picoseconds,
  lines: lines?.map(lineToWire),
  status: status && statusToWire(status),
  diagnostics: diagnostics.map(diagnosticToWire),
});

export const outcomeFromWire = ({
  picoseconds,
  lines,
  status,
  frames,
  value,
  snapshot,
  setup,
  page,
  carriage,
  diagnostics,
}: Wire.Outcome__Output): Outcome => ({
  frames,
  ...(value !== undefined && { value }),
  ...(snapshot !== undefined && { snapshot }),
  ...(setup && { setup: setups.fromWire(setup) }),
  ...(page && { page }),
  ...(carriage && { carriage }),
  ...(picoseconds !== undefined && { picoseconds, lines: lines.map(lineFromWire) }),
  ...(status && { status: statusFromWire(status) }),
  diagnostics: diagnostics.map(diagnosticFromWire),
});
