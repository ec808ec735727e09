import type { Limits, Quantities, TestKind, TestOf } from '@scantwin/chips';
import { withBest } from '../judge';
import type { Curve, Finding } from '../result';
import { measureCrosstalk } from './crosstalk';
import { measureDac } from './dac';
import { measureGain, measureTransfer } from './gain';
import { measureLatency } from './latency';
import { measureLinearity } from './linearity';
import { measureLoop } from './loop';
import { measureNoise } from './noise';
import { measureSpectrum } from './spectrum';
import type { Measure, Socket } from './tester';

const measures: { [Kind in TestKind]: Measure<Kind> } = {
  gain: measureGain,
  transfer: measureTransfer,
  dac: measureDac,
  noise: measureNoise,
  linearity: measureLinearity,
  crosstalk: measureCrosstalk,
  spectrum: measureSpectrum,
  latency: measureLatency,
  loop: measureLoop,
};

export async function runTest<Kind extends TestKind>(
  socket: Socket,
  test: TestOf<Kind>,
): Promise<{ findings: Finding[]; curves: readonly Curve[] }> {
  const { readings, curves } = await measures[test.kind](socket, test);
  const slug = test.name.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  const findings = (Object.entries(test.limits) as [Quantities[Kind], Limits][]).map(
    ([quantity, limits]) => ({
      ...readings[quantity],
      id: `${test.kind}.${slug}.${quantity}`,
      test: test.kind,
      conditions: test.name,
      section: test.section ?? socket.plan.section,
      limits: withBest(limits, readings[quantity]),
    }),
  );
  return { findings, curves };
}
