import { type LineStatistics, type LoopState, type LoopStep } from '@scantwin/calibration';
import { nameOnBoard } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { disturbWords } from '@scantwin/faults';
import type { PageStore } from '@scantwin/images';
import type { Workspace } from '@scantwin/kernels';
import { encodeBlock, type LinkFormat, type LinkSettings, type WordBlock } from '@scantwin/link';
import {
  type AnalogBlock,
  Bed,
  type Charge,
  chargesOf,
  isPerfectSource,
  isSameView,
  type Scene,
  type SensorSource,
  sourceBlock,
  type SourceSettings,
  steadyCharge,
  type Track,
  type View,
} from '@scantwin/sensor';
import { advance, type Cursor, type LineBlock } from '@scantwin/timing';
import { checkAction, checkRange, type Input, LIMITS } from './actions';
import { checkTrack } from './motion-state';
import { Plan, type Setup } from './plan';
import { checkCharge } from './sensor-state';

// The three stages that keep no state, each as a function of a request. The in-process board and the services share them.

/** Wraps each piece of a stage's work, so that it can be timed. */
export type Stopwatch = <Result>(stage: string, work: () => Result) => Result;
export const untimed: Stopwatch = (_stage, work) => work();

export interface SourceRequest {
  readonly setup: Setup;
  readonly input: Input;
  readonly start: Cursor;
  /** The sensor's, as the first line begins. Without it, such lines count as having always run. */
  readonly charge?: Charge;
  /** The carriage's, if the board has one. */
  readonly track?: Track;
  readonly lines: number;
  readonly blockLines: number;
}

/** For a request from outside. */
export function checkSourceRequest({ setup, input, charge, track, blockLines }: SourceRequest): void {
  if (charge) checkCharge(charge);
  if (track) checkTrack(track);
  checkAction({ kind: 'input', input });
  checkAction({ kind: 'line', pixels: setup.conditions.hostLinePixels });
  const plan = new Plan(setup);
  if (plan.decoder.halts().length > 0) throw new InputError('the chip makes no lines with this setup');
  checkRange('the lines in a block', blockLines, 1, plan.blockLines(LIMITS.blockSamples));
}

export type Pages = Pick<PageStore, 'page' | 'has'>;

function sensorSource(
  settings: SourceSettings,
  { start, charge, track }: SourceRequest,
  view: View,
  pages: Pages,
): SensorSource {
  // The page on the glass must be held even if no line shows it yet.
  if (view.kind === 'page') pages.page(view.pageId);
  const sceneOf = (seen: View): Scene => {
    if (seen.kind !== 'page') return seen;
    // One that has left the glass need not be: the lid then stands for it.
    return isSameView(seen, view) || pages.has(seen.pageId)
      ? { ...seen, page: pages.page(seen.pageId) }
      : { kind: 'white' };
  };
  const run = { start, view, charge: charge ?? steadyCharge(settings, start, view, 0) };
  const { carriage, sensor } = settings.rig;
  const bed = carriage && track ? new Bed(carriage, track, sensor.activePixels, settings.seed) : undefined;
  return { kind: 'sensor', charges: chargesOf(settings, run, 0), sceneOf, bed };
}

/** Gives the block of a request that starts at its line `firstLine`. Blocks may be left out, but must come in order. */
export function blockSource(
  request: SourceRequest,
  pages: Pages,
  { source, timing } = new Plan(request.setup),
): (firstLine: number, space: Workspace) => AnalogBlock {
  const { start, lines, blockLines } = request;
  const input = isPerfectSource(request.input)
    ? request.input
    : sensorSource(source, request, request.input, pages);
  let nextLine = 0;
  return (firstLine, space) => {
    // Line by line, since a jump would round a long exposure in another way.
    for (; input.kind === 'sensor' && nextLine < firstLine; nextLine++) input.charges.next();
    const count = Math.min(blockLines, lines - firstLine);
    nextLine = firstLine + count;
    return sourceBlock(source, input, advance(timing, start, firstLine), count, space);
  };
}

export function* analogBlocks(
  request: SourceRequest,
  pages: Pages,
  space: Workspace,
  time = untimed,
): Generator<AnalogBlock> {
  const blockAt = blockSource(request, pages);
  for (let done = 0; done < request.lines; done += request.blockLines)
    yield time('sensor', () => blockAt(done, space));
}

export interface LoopRequest {
  readonly setup: Setup;
  readonly scanLine: number;
  readonly state: LoopState;
  readonly statistics: LineStatistics;
}

export function controlLoops({ setup, scanLine, state, statistics }: LoopRequest): LoopStep {
  const settings = new Plan(setup).decoder.loops(scanLine);
  if (!settings) throw new InputError('no loop is active in these registers');
  return settings.step(state, statistics);
}

/** A link's format with the names that its inputs and lanes have on the board. */
const formatOnBoard = (format: LinkFormat, position: number): LinkFormat => ({
  ...format,
  inputs: format.inputs.map((input) => nameOnBoard(position, input)),
  lanes: format.lanes.map((lane) => ({ ...lane, name: nameOnBoard(position, lane.name) })),
});

/** Encodes the blocks of one capture. A link's settings are worked out again only when its setup changes. */
export function linkEncoder(space: Workspace): (setup: Setup, codes: LineBlock) => WordBlock {
  const links = new WeakMap<Setup, { plan: Plan; settings: LinkSettings; named?: LinkFormat }>();
  return (setup, codes) => {
    let link = links.get(setup);
    if (!link) {
      const plan = new Plan(setup);
      const settings = plan.decoder.link();
      link = {
        plan,
        settings,
        named: setup.position ? formatOnBoard(settings.format, setup.position) : undefined,
      };
      links.set(setup, link);
    }
    const block = encodeBlock(link.settings, link.plan.timing, codes, space);
    disturbWords(setup.faults, setup.conditions.seed, block);
    return link.named ? { ...block, format: link.named } : block;
  };
}
