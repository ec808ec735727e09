import { megahertz, RunError } from '@scantwin/diagnostics';
import { type FirmwarePort, readoutPixelsFor } from '../../firmware';
import type { Hardware } from '../../hardware';
import { hostTimingSettings } from '../../host-timing';
import { BLOCKS, INPUTS } from '../context';
import { rangeFor } from '../dll';
import { EDGES, edgeZeroPixels, pgaGain, VCLP } from '../figures';
import { recommendedTrims } from '../power';
import { CHANNELS, table, type Values } from '../registers';

export type Settings = Partial<Values>;

/** Leaves headroom for the reset feed-through above, and for the signal below. */
const CLAMP_VOLTS = 2.8;
const PULSE_EDGES = { clamp: 16, sample: 20 };

/** Ends CLAMP just before the sensor's signal starts, and SAMPLE just before it ends. */
function sampleEdges({ clock, sensor, wiring }: Hardware, isCds: boolean): Settings {
  const edgeBefore = (phase: number, driverNs = 0): number => {
    const delayPixels = (driverNs + sensor.outputDelayNs + wiring.outputDelayNs) * 1e-9 * clock.hz;
    return Math.floor((phase + delayPixels - edgeZeroPixels(clock.hz)) * EDGES) - 1;
  };
  const clampEnd = edgeBefore(hostTimingSettings.shiftEdge.usual, wiring.phi1.delayNs);
  const sampleEnd = wiring.reset ? edgeBefore(1, wiring.reset.delayNs) : clampEnd + EDGES;
  // A pixel's first pulse must start within it. The edges after that may wrap.
  const startFor = (end: number, edges: number): number => Math.min(Math.max(end - edges, 0), EDGES - 1);
  const sampleStart = sampleEnd - PULSE_EDGES.sample;
  return {
    clampStart: startFor(clampEnd, PULSE_EDGES.clamp),
    clampEnd: clampEnd % EDGES,
    sampleStart: isCds ? sampleStart % EDGES : startFor(sampleEnd, PULSE_EDGES.sample),
    sampleEnd: sampleEnd % EDGES,
  };
}

function inputSettings(hardware: Hardware, isCds: boolean): Settings {
  const { sensor, inputs, wiring } = hardware;
  const blackVolts = inputs.coupling === 'ac' ? CLAMP_VOLTS : sensor.dcVolts;
  const vclpLevel = Math.round((blackVolts - VCLP.minVolts) / VCLP.stepVolts);
  const unused = CHANNELS.filter((channel) => !wiring.outputs.includes(INPUTS[channel]));
  return {
    holdEnable: !isCds,
    cdsEnable: isCds,
    cdsGain: 1,
    coarseDacEnable: true,
    fineDacEnable: true,
    clampGating: inputs.coupling === 'ac' && wiring.reset !== undefined,
    vclpEnable: inputs.referenceVolts === undefined,
    vclpLevel: Math.min(Math.max(vclpLevel, 0), VCLP.topCode),
    ...Object.fromEntries(
      unused.flatMap((channel) => BLOCKS.map((block) => [`${channel}${block}PowerDown`, true])),
    ),
    ...sampleEdges(hardware, isCds),
  };
}

async function startLines(port: FirmwarePort<Values>): Promise<void> {
  const { clock, sensor, inputs } = port.hardware;
  const leadPixels = sensor.dummyPixels + sensor.blackPixels;
  // SH is high for half of the interval.
  const intervalPixels = 4 * Math.ceil((sensor.minTransferNs * 1e-9 * clock.hz + 1) / 2);
  const pixels = intervalPixels + readoutPixelsFor(sensor);
  await port.timing({
    intervalPixels,
    clampFrom: 1,
    clampTo: inputs.coupling === 'ac' ? Math.max(leadPixels - 2, 0) : 0,
  });
  // An even period keeps each pixel on one CDS path, so the dark reference takes the bimodal offset away.
  await port.line(pixels + (pixels % 2));
}

/** The baseline, and then the settings for the board's sensor and clock. `choices` override what it works out. */
export async function bringUp(port: FirmwarePort<Values>, choices: Settings): Promise<void> {
  const { hardware } = port;
  const { clock, link } = hardware;
  const swings = table.field('lvdsSwingVolts').choices as Values['lvdsSwingVolts'][];
  await port.writeAll();
  await port.write({
    ...inputSettings(hardware, choices.cdsEnable ?? hardware.wiring.reset !== undefined),
    ...recommendedTrims(clock.hz, pgaGain(255)),
    inclkRange: rangeFor('inclkRange', clock.hz),
    dllRange: rangeFor('dllRange', clock.hz),
    lvdsSwingVolts: swings.find((volts) => volts >= link.minimumSwingVolts) ?? swings[swings.length - 1],
    ...choices,
  });
  await port.write({ dllReset: true });
  if (await port.read('falseLock'))
    throw new RunError(`the LM98640's DLL locks falsely at ${megahertz(clock.hz)}`);
  await startLines(port);
}
