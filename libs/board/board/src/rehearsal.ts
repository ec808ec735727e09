import { coast, convertBlock, type InputFigures, settled } from '@scantwin/analog';
import type { Rehearsal } from '@scantwin/checks';
import type { Workspace } from '@scantwin/kernels';
import { chargesOf, type Exposure, sourceBlock, steadyCharge } from '@scantwin/sensor';
import { advance, periodPixels, startOfBoard } from '@scantwin/timing';
import type { Plan } from './plan';

/** An input's level is given this long to follow the light: a dark or a white band of a centimetre on a page. */
const FOLLOWING_LINES = 256;

/**
 * One line of a set-up on the white lid and in the dark, once all has settled and with no fault at work. It tells what
 * the set-up does from what a start, a pause or a fault did. The board's state is not touched. `paced` is the
 * exposure, if the host's pauses set it and not the timing.
 */
export function rehearse(
  plan: Plan,
  turn: number,
  figures: readonly InputFigures[],
  space: Workspace,
  paced?: Exposure,
): Rehearsal {
  const { analog, path, timing } = plan;
  const start = advance(timing, startOfBoard, turn);
  const shape = timing.sequence[turn % timing.sequence.length];
  const charge = settled(analog, path, shape, figures);
  const inputs = plan.source.inputs.slice(0, analog.channels.length);
  const source = { ...plan.source, inputs, disturbanceAt: undefined };
  const [white, dark] = (['white', 'dark'] as const).map((kind) => {
    const view = { kind };
    const steady = steadyCharge(source, start, view, 0);
    const gathering = paced?.map((light) => ({ ...light, view })) ?? steady.gathering;
    const charges = chargesOf(source, { start, view, charge: { ...steady, gathering } }, 0);
    const levels = sourceBlock(source, { kind: 'sensor', charges, sceneOf: () => view }, start, 1, space);
    return convertBlock(analog, path, charge, levels, space).figures[0];
  });
  const whiteVolts = white.map(({ input, pixels, after }, index) => {
    const lineVolts = after.meanVolts - dark[index].after.meanVolts;
    return [input, (lineVolts * periodPixels(shape)) / Math.max(pixels, 1)] as const;
  });
  // CDS takes the rest level away. Sample-and-hold passes it on.
  const isHeld = analog.sampling.mode === 'hold' && path.network.coupling === 'ac';
  const blackSwingLsb = white.map(({ input, lsbPerVolt, after }, index) => {
    const restVoltsUnder = (meanVolts: number): number =>
      coast(analog, path, { [input]: { ...after, meanVolts } }, shape, FOLLOWING_LINES)[input].restVolts;
    const volts = isHeld ? restVoltsUnder(after.meanVolts) - restVoltsUnder(dark[index].after.meanVolts) : 0;
    return [input, Math.abs(volts * lsbPerVolt)] as const;
  });
  return {
    white,
    dark,
    whiteVolts: Object.fromEntries(whiteVolts),
    blackSwingLsb: Object.fromEntries(blackSwingLsb),
  };
}
