import type { TestOf } from '@scantwin/chips';
import { RunError } from '@scantwin/diagnostics';
import { WaveRecorder } from '@scantwin/waves';
import { reading } from '../result';
import { type Measure, type Socket, Tester } from './tester';

const PIXELS = 128;
/** Where the `levels` source steps. */
const STEP_PIXEL = 64;
const TICK_SECONDS = 100e-12;

interface Edge {
  readonly seconds: number;
  readonly wire: string;
  readonly level: string;
}

function edgesOf(vcd: string): Edge[] {
  const names = new Map([...vcd.matchAll(/^\$var wire 1 (\S+) (\S+)/gm)].map(([, id, name]) => [id, name]));
  let seconds = 0;
  return vcd.split('\n').flatMap((line) => {
    if (line.startsWith('#')) seconds = Number(line.slice(1)) * TICK_SECONDS;
    const wire = names.get(line.slice(1));
    return wire ? [{ seconds, wire, level: line[0] }] : [];
  });
}

/** One line on a logic analyser, and when in it the source steps. */
const trace = (socket: Socket, test: TestOf<'latency'>, whiteVolts: number) =>
  socket.use(async (board) => {
    const recorder = new WaveRecorder(board, { firstLine: 0, lines: 1, fromPixel: 0, toPixel: Infinity });
    const { host, clockHz, input } = await Tester.start(recorder.board, socket.plan, test, PIXELS);
    const { pixelHz } = await socket.plan.readSetUp(host, clockHz);
    await host.input({ kind: 'levels', blackVolts: test.volts[0], whiteVolts });
    let heard: { intervalPixels: number; wordHz: number } | undefined;
    for await (const { lines, format } of host.listen(1))
      heard = { intervalPixels: lines[0].intervalPixels, wordHz: pixelHz * format.wordsPerPixel };
    const edges = edgesOf([...recorder.text()].join(''));
    const start = edges.find(({ wire, level }) => wire === `SAMPLE_${input}` && level !== 'z');
    if (!heard || !start) throw new RunError('no line came, so the latency cannot be measured');
    return {
      edges,
      wordHz: heard.wordHz,
      stepSeconds: start.seconds + (heard.intervalPixels + STEP_PIXEL) / pixelHz,
    };
  });

/** Two traces of the pins, one with a step at the input, first differ in the output word that carries it. */
export const measureLatency: Measure<'latency'> = async (socket, test) => {
  const quiet = await trace(socket, test, test.volts[0]);
  const { edges, wordHz, stepSeconds } = await trace(socket, test, test.volts[1]);
  const first = edges.findIndex((edge, n) => JSON.stringify(edge) !== JSON.stringify(quiet.edges[n]));
  const seconds = first < 0 ? NaN : Math.min(edges[first].seconds, quiet.edges[first]?.seconds ?? Infinity);
  // The first bit to differ may be anywhere in its word, and its time is rounded to a tick.
  const words = Math.floor((seconds - stepSeconds + 2 * TICK_SECONDS) * wordHz);
  return { readings: { adcClocks: reading('Latency', 'ADC clocks', words) }, curves: [] };
};
