import { RunError } from '@scantwin/diagnostics';
import { activeSpan, firstLitPixel } from '@scantwin/sensor';
import { type CalibrationReport, type FirmwarePort, readoutPixelsFor, whiteShare } from '../../firmware';
import type { Hardware } from '../../hardware';
import { nameOnBoard, slavePositions, wiredInputs } from '../../several-chips';
import { INPUTS } from '../context';
import { CLOCK_LIMITS_HZ, pgaGain, SUPPLY_VOLTS, TIMING_POINTS } from '../figures';
import { table, type Values } from '../registers';
import { COLOURS } from '../registers/names';
import { slaveSettings, triggerSettings } from './cascade';
import { forReadings } from './readings';
import { intervalPixels, type LinePlan, sampleTiming, sensorTiming, type Settings } from './sensor-timing';

const SETTLING_SECONDS = 0.05;
/** The input clamp charges the coupling capacitors within this many lines. */
const CLAMP_LINES = 120;
const CALIBRATION_LINES = 72;

/** All chips convert as many channels, so that they have one pixel clock. */
const channelsOf = (hardware: Hardware): 1 | 2 | 3 =>
  Math.max(...[0, ...slavePositions(hardware)].map((position) => wiredInputs(hardware, position).length)) as
    1 | 2 | 3;

function linePlan(hardware: Hardware, choices: Settings): LinePlan {
  const { clock, sensor, wiring } = hardware;
  const channels = channelsOf(hardware);
  const ratio = ((choices.clockMultiplyM ?? 0) + 1) / ((choices.clockDivideN ?? 0) + 1);
  return {
    pixelHz: (clock.hz * ratio) / (choices.inputClock === 'pixel-rate' ? 1 : channels),
    points: TIMING_POINTS[channels],
    lines: wiring.lampRed ? 3 : 1,
    readoutPixels: readoutPixelsFor(sensor),
  };
}

function inputSettings(hardware: Hardware, position: number, choices: Settings): Settings {
  const { sensor, wiring, inputs, clock } = hardware;
  const channels = channelsOf(hardware);
  const sampling = choices.sampling ?? (wiring.reset ? 'cds' : 'hold');
  const isAc = inputs.coupling === 'ac';
  const used = Object.values(INPUTS)
    .filter((input) => wiredInputs(hardware, position).includes(input))
    .join('');
  const blackVolts = isAc ? (sensor.polarity === 'falling' ? 0.85 : 0.15) * SUPPLY_VOLTS : sensor.dcVolts;
  const distance = (share: number): number => Math.abs(share * SUPPLY_VOLTS - blackVolts);
  const vclpChoices = table.field('vclp').choices as Values['vclp'][];
  // Sample and hold drains a coupling capacitor unless the inputs are buffered, and the buffers want the 1.2 V range.
  const isBuffered = sampling === 'hold' && isAc;
  return {
    crystal: clock.source === 'crystal',
    triggerClock: clock.source === 'crystal' ? 'internal' : 'external',
    channels,
    colourSelect: used === 'G' || used === 'GB' ? 'G/GB' : used === 'B' || used === 'RB' ? 'B/RB' : 'R/RG',
    inputClock:
      clock.hz < CLOCK_LIMITS_HZ['adc-rate'][channels][0] && choices.clockMultiplyM === undefined
        ? 'pixel-rate'
        : 'adc-rate',
    sampling,
    sourceFollowers: isBuffered,
    cdsGain: isBuffered ? 2 : 1,
    polarity: sensor.polarity,
    vclpBuffer: true,
    autoClamp: isAc,
    vclpPowerDown: inputs.referenceVolts !== undefined,
    vclp: vclpChoices.reduce((best, share) => (distance(share) < distance(best) ? share : best)),
    evenOdd: sensor.oddEvenOffsetVolts !== 0 && sensor.taps === 1,
  };
}

function windowSettings(hardware: Hardware, plan: LinePlan): Settings {
  const { sensor } = hardware;
  const active = activeSpan(sensor);
  const litPixel = firstLitPixel(sensor);
  const blackPixels =
    ([32, 16, 8] as const).find((pixels) => pixels + 2 <= litPixel - sensor.dummyPixels) ?? 4;
  const blackStart = Math.min(Math.max(litPixel - blackPixels - 2, 0), 255);
  return {
    calibrationMode: 'full',
    calibrationLines: CALIBRATION_LINES * plan.lines,
    blackPixels,
    whiteTolerance: 15,
    // The target is 768 + the code, and 896 at reset.
    ...(sensor.segmentOrder && { whiteTarget: Math.max(Math.round(896 * whiteShare(hardware)) - 768, 0) }),
    clampStart: 1,
    clampEnd: Math.max(blackStart - 1, 0),
    blackStart,
    activeStart: active.from,
    activeEnd: active.to - 1,
    lineLength: plan.readoutPixels,
    sensorMode: plan.lines === 1 ? 'ccd' : 'cis-b',
    shIntervals: plan.lines,
  };
}

/** Datasheet 7.5.1's set-up sequence, for any sensor that the board describes. `choices` override what it works out. */
export async function bringUp(port: FirmwarePort<Values>, choices: Settings): Promise<void> {
  const { hardware, slaves = [] } = port;
  const chips = [port, ...slaves];
  const inputs = inputSettings(hardware, 0, choices);
  const plan = linePlan(hardware, { ...inputs, ...choices });
  const { spreadEnable = false, master = true, ...rest } = choices;
  for (const chip of chips) await chip.write({ resetRegisters: true });
  await port.wait(SETTLING_SECONDS);
  if (inputs.crystal) {
    for (const chip of chips) await chip.write({ crystal: true });
    await port.wait(SETTLING_SECONDS);
  }
  for (const [position, chip] of chips.entries()) {
    const settings: Settings = {
      ...inputSettings(hardware, position, choices),
      ...sampleTiming(hardware, plan),
      ...windowSettings(hardware, plan),
      ...sensorTiming(chip.hardware, plan),
      outputEnable: true,
      master,
      ...rest,
    };
    const role =
      position === 0 ? triggerSettings(hardware, plan) : slaveSettings(hardware, position, plan, settings);
    await chip.write(forReadings(hardware, { ...settings, ...role }));
    // Last, because enabling the sweep loads its settings.
    if (spreadEnable) await chip.write({ spreadEnable });
    if (!(await chip.read('pllLocked'))) {
      throw new RunError(
        `the LM98722's PLL does not lock: ${hardware.clock.hz} Hz is outside its range for ${inputs.channels} channels`,
      );
    }
  }
  // The slaves go first, so that they wait for chip 0's first pulse.
  for (const chip of [...slaves, port]) await chip.write({ lock: true });
  if (!master) await port.line(intervalPixels(hardware, plan) + plan.readoutPixels);
}

/** What one chip's loops chose. */
async function readCalibration(chip: FirmwarePort<Values>, position: number): Promise<CalibrationReport> {
  if (await chip.read('calibrate')) throw new RunError('the calibration did not end');
  const followsLamps = (await chip.read('sensorMode')) === 'cis-b';
  const cdsGain = await chip.read('cdsGain');
  const { outputs } = chip.hardware.wiring;
  const report: Record<string, Record<string, number>> = {};
  for (const colour of COLOURS.filter((name) => followsLamps || outputs.includes(INPUTS[name]))) {
    const pgaCode = await chip.read(`${colour}Pga`);
    report[nameOnBoard(position, INPUTS[colour])] = {
      gain: cdsGain * pgaGain(pgaCode),
      cdsGain,
      pgaCode,
      dacCode: await chip.read(`${colour}EvenDac`),
      digitalOffsetCode: await chip.read(`${colour}EvenDigitalOffset`),
    };
  }
  return report;
}

/** Runs each chip's own loops on the white reference, and reads back what they chose. */
export async function calibrate(port: FirmwarePort<Values>): Promise<CalibrationReport> {
  const chips = [port, ...(port.slaves ?? [])];
  await port.show('white');
  await port.skip(CLAMP_LINES);
  for (const chip of chips) await chip.write({ calibrate: true });
  await port.converge(await port.read('calibrationLines'));
  const report = {};
  for (const [position, chip] of chips.entries())
    Object.assign(report, await readCalibration(chip, position));
  return report;
}
