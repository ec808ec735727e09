import type { Chip } from '@scantwin/chips';
import { InputError, unknownName } from '@scantwin/diagnostics';
import { captureToFile } from '@scantwin/host';
import type { Level } from '@scantwin/timing';
import type { Command, CommandContext, Result } from '../command';
import { parseBig, parseHertz, parseNumber, parseSeconds, parseWhole } from '../numbers';

const LEVELS: Readonly<Record<string, Level>> = { 0: 0, 1: 1, z: 'z', low: 0, high: 1, float: 'z' };

function parseLevel(text: string): Level {
  if (!Object.hasOwn(LEVELS, text.toLowerCase())) throw unknownName('level', text, Object.keys(LEVELS));
  return LEVELS[text.toLowerCase()];
}

function parseEdge(text = 'rising'): 'rising' | 'falling' {
  const edge = text.toLowerCase();
  if (edge !== 'rising' && edge !== 'falling') throw unknownName('edge', text, ['rising', 'falling']);
  return edge;
}

/** A field takes its code. If the user gives the code's meaning instead, the error lists the codes. */
function parseValue(text: string, register: string, { table }: Chip): number {
  const target = /^[a-z]/i.test(text) && /^[a-z]/i.test(register) ? table.find(register) : undefined;
  if (!target || !('slices' in target) || !target.choices) return parseWhole(text, 'the value');
  const codes = target.choices.flatMap((meaning, code) =>
    ['string', 'number', 'boolean'].includes(typeof meaning) ? [`${code} for ${String(meaning)}`] : [],
  );
  throw new InputError(`${target.name} takes a code: ${codes.join(', ')}`);
}

async function capture(lines: number, file: string | undefined, context: CommandContext): Promise<Result> {
  if (file === undefined) {
    context.lastCapture = await context.host.capture(lines);
    context.linesInFile = undefined;
    return { lines: context.lastCapture };
  }
  const captured = await captureToFile(context.host, lines, context.resolve(file));
  context.linesInFile = captured.height;
  return captured.height === 0 ? { lines: [] } : { file, ...captured };
}

/** The lanes start with the line's timing, as on the pins. */
async function captureWithLatency(lines: number, context: CommandContext): Promise<Result> {
  const latencyWords = await context.host.latencyWords();
  context.lastCapture = await context.host.capture(lines, { latency: true });
  context.linesInFile = undefined;
  return { lines: context.lastCapture, latencyWords };
}

/** What a host can do on a real board. */
export const hardware: readonly Command[] = [
  {
    usage: 'write REGISTER VALUE',
    summary: 'Write a register (ADDR, PAGE:ADDR or its name), or a field by name',
    run: ([register, value], { host }) => host.write(register, parseValue(value, register, host.chip)),
  },
  {
    usage: 'read REGISTER',
    summary: 'Read a register or a field. Answers `value`',
    run: async ([register], { host }) => ({ value: await host.read(register) }),
  },
  {
    usage: 'spi BITS VALUE [EDGE]',
    summary: 'Send one raw frame, highest bit first. Answers `sdo` and `miso`',
    run: ([bits, value, edge], { host }) =>
      host.spi(parseWhole(bits, 'the number of bits'), parseBig(value, 'the value'), parseEdge(edge)),
  },
  {
    usage: 'chip NUMBER',
    summary: 'Select one of several chips for later commands. After `chip all`, `capture` records every link',
    run: ([chip], { host }) =>
      host.selectChip(chip.toLowerCase() === 'all' ? 'all' : parseWhole(chip, "the chip's number")),
  },
  {
    usage: 'pin NAME LEVEL',
    summary: 'Set an input pin to 0, 1 or z',
    run: ([name, level], { host }) => host.pin(name, parseLevel(level)),
  },
  {
    usage: 'pulse NAME',
    summary: 'Make an input pin active, then inactive',
    run: ([name], { host }) => host.pulse(name),
  },
  {
    usage: 'clock HZ',
    summary: 'Set the input clock; 0 stops it',
    run: ([hz], { host }) => host.clock(parseHertz(hz)),
  },
  {
    usage: 'line PIXELS',
    summary: 'The host makes line timing with this period; 0 stops it',
    run: ([pixels], { host }) => host.line(parseWhole(pixels, 'the period')),
  },
  {
    usage: 'timing SETTING VALUE',
    summary: "Change the host's own timing, for a chip that has no timing generator",
    run: ([name, value], { host }) => host.timing({ [name]: parseNumber(value, name) }),
  },
  {
    usage: 'wait TIME',
    summary: 'Let time pass, as in `wait 50ms`',
    run: ([time], { host }) => host.wait(parseSeconds(time)),
  },
  {
    usage: 'skip LINES',
    summary: 'Let lines pass',
    run: ([lines], { host }) => host.skip(parseWhole(lines, 'the number of lines')),
  },
  {
    usage: 'capture LINES [FILE|latency]',
    summary: 'Let lines pass, and record them. Answers `lines`, or writes their codes to a TIFF file',
    run: ([lines, file], context) =>
      file?.toLowerCase() === 'latency'
        ? captureWithLatency(parseWhole(lines, 'the number of lines'), context)
        : capture(parseWhole(lines, 'the number of lines'), file, context),
  },
];
