import type { InputPin } from '@scantwin/chips';
import { diagnostic, unknownName } from '@scantwin/diagnostics';
import { idlePort } from '@scantwin/registers';
import type { Level } from '@scantwin/timing';
import { checkRange, LIMITS } from './actions';
import { noteInterruption, runUnderWay } from './calibration-watch';
import type { DigitalCore } from './digital-core';
import { applyEffect, resetRegisters, unsettle } from './effects';

// The chip's input pins and its clock input.

export function setPin(core: DigitalCore, given: string, level: Level): void {
  const [name, pin] = pinNamed(core, given);
  if (level === 'z' && !pin.isThreeState) level = pin.pulledTo ?? pin.rest;
  const inactive = inactiveLevel(core, name);
  const wasInactive = core.state.pins[name] === inactive;
  core.state.pins = { ...core.state.pins, [name]: level };
  if (!wasInactive || level === inactive) return;
  const isStarted = core.decoder.control().isStarted;
  if (pin.action === 'reset') {
    const { cursor, hostLinePixels } = core.state;
    const run = runUnderWay(core);
    resetRegisters(core);
    if (run) noteInterruption(core, run, 'reset-pin');
    if (pin.sparesHostTiming && hostLinePixels > 0) core.state.cursor = cursor;
    core.state.port = idlePort;
    core.remember('reset');
  } else if (pin.action === 'trigger-line') {
    core.state.isTriggered ||= isStarted;
  } else if (pin.action && !isStarted) {
    core.report(
      diagnostic('calibration-waiting', `the ${name} pin does nothing while the chip is stopped`, {
        advice: 'Start the chip first',
      }),
    );
  } else if (pin.action) {
    core.file.setCode(pin.action.sets, 1);
    applyEffect(core, { kind: 'restart-loops' });
  }
}

export function pulsePin(core: DigitalCore, given: string): void {
  const [name] = pinNamed(core, given);
  const inactive = inactiveLevel(core, name);
  for (const level of [inactive, inactive === 1 ? 0 : 1, inactive] as const) setPin(core, name, level);
}

export function setClock(core: DigitalCore, hz: number): void {
  if (hz !== 0) checkRange('the clock, in Hz,', hz, 1, LIMITS.clockHz, 'real');
  if ((hz === 0) !== (core.state.clockHz === 0)) unsettle(core);
  const isNew = hz !== core.state.clockHz;
  core.state.clockHz = hz;
  if (isNew) core.remember('clock');
  const { decoder } = core;
  if (decoder.control().isStarted)
    core.log.add(...decoder.rules(false).filter(({ code }) => code === 'clock-range'));
}

function pinNamed(core: DigitalCore, given: string): [string, InputPin] {
  const found = Object.entries(core.chip.pins).find(([name]) => name === given.toUpperCase());
  if (!found) throw unknownName('pin', given, Object.keys(core.chip.pins));
  return found;
}

function inactiveLevel(core: DigitalCore, name: string): Level {
  return core.decoder.control().inactiveLevels?.[name] ?? core.chip.pins[name].rest;
}
