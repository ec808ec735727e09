import { diagnostic } from '@scantwin/diagnostics';
import type { FieldEffect } from '@scantwin/registers';
import { noteStart } from './calibration-watch';
import type { DigitalCore } from './digital-core';

// What a write or a pin sets off inside the chip.

export function applyEffect(core: DigitalCore, effect: FieldEffect): void {
  const { state, chip, file } = core;
  switch (effect.kind) {
    case 'reset-registers':
      resetRegisters(core);
      return unsettle(core);
    case 'reset-machines':
      for (const field of chip.table.fields)
        if (field.effect?.kind === 'restart-loops') file.setCode(field.name, 0);
      state.loops = {};
      restartScan(core);
      return unsettle(core);
    case 'restart-loops':
      return restartLoops(core);
    case 'latch':
      state.latched = {
        ...state.latched,
        ...Object.fromEntries(effect.fields.map((field) => [field, file.code(field)])),
      };
  }
}

function restartLoops(core: DigitalCore): void {
  core.state.loops = {};
  noteStart(core);
  if (core.decoder.control().isStarted)
    return core.report(...core.decoder.rules(false).filter(({ code }) => code === 'calibration-setup'));
  core.report(
    diagnostic(
      'calibration-waiting',
      'a calibration was asked for while the chip is stopped, and waits for it to start',
      {
        advice: 'Start the chip, let its input settle, and calibrate then',
        assumed: 'the request is kept until the chip starts',
      },
    ),
  );
}

export function resetRegisters(core: DigitalCore): void {
  const { state, file } = core;
  file.reset();
  state.written.fill(0);
  state.latched = {};
  state.calibration = { wasStarted: false };
  state.loops = {};
  restartScan(core);
}

export function restartScan({ state }: DigitalCore): void {
  state.cursor = { ...state.cursor, scanLine: 0, scanPixel: 0 };
  state.nextLineSeconds = state.seconds;
  state.isTriggered = false;
}

/** Starts the time in which the host must leave the serial port alone. */
export function unsettle({ state, chip }: DigitalCore): void {
  state.settledSeconds = state.seconds + (chip.settling?.seconds ?? 0);
}
