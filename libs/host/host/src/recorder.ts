import path from 'node:path';
import type { Action, BoardInfo, Input } from '@scantwin/board';
import { hex, InputError } from '@scantwin/diagnostics';
import { faultLine } from '@scantwin/faults';
import { type ImageSource, type PageInfo, TEST_CHART_NAME } from '@scantwin/images';
import type { Observer } from './observed';

/** Far below what one `capture` may hold, for the longest lines that a sensor has. */
const CAPTURE_LINES = 256;
const MAX_LINES = 2_000_000;
/** A line can hold an image or a snapshot. */
const MAX_CHARACTERS = 256 << 20;

const address = (action: { page?: number; address: number }): string =>
  `${action.page === undefined ? '' : `${action.page}:`}${hex(action.address)}`;

function hexOfBits(bits: string): string {
  const digits = BigInt(`0b${bits}`).toString(16).toUpperCase();
  return `0x${digits.padStart(Math.ceil(bits.length / 4), '0')}`;
}

/** A log of all that a host did, which is itself a console script. */
export class Recorder implements Observer {
  private readonly lines: string[];
  private readonly pages = new Map<string, ImageSource>();
  private characters = 0;
  private isFull = false;

  constructor({ chip, seed, ideal, preset }: BoardInfo) {
    this.lines = [
      `# scantwin run THIS-FILE --chip ${chip} --seed ${seed}${preset === 'default' ? '' : ` --preset ${preset}`}${ideal ? ' --ideal' : ''}`,
      '# record version 1',
    ];
  }

  get script(): string {
    if (this.isFull)
      throw new InputError(
        `the record is over its limit of ${MAX_LINES} lines or ${MAX_CHARACTERS >> 20} MiB`,
      );
    return `${this.lines.join('\n')}\n`;
  }

  loaded(image: ImageSource, { id }: PageInfo): void {
    if (this.isFull) return;
    this.pages.set(id, image);
    // A restored board's page is loaded with no action after it, so the script must bring it in before the restore.
    const restore = this.lines.at(-1);
    if (restore?.startsWith('restore ')) this.lines.splice(-1, 0, `input ${this.pageWords(id)}`);
  }

  listened(lines: number): void {
    for (let left = lines; left > 0 && !this.isFull; left -= CAPTURE_LINES)
      this.add(`capture ${Math.min(left, CAPTURE_LINES)}`);
  }

  performed(action: Action): void {
    const line = this.lineOf(action);
    if (line !== undefined) this.add(line);
  }

  private add(line: string): void {
    this.characters += line.length;
    this.isFull ||= this.lines.length >= MAX_LINES || this.characters > MAX_CHARACTERS;
    if (!this.isFull) return void this.lines.push(line);
    this.lines.length = 0;
    this.pages.clear();
  }

  private lineOf(action: Action): string | undefined {
    switch (action.kind) {
      case 'frame':
        return `spi ${action.bits.length} ${hexOfBits(action.bits)}${action.samplesMode0 ? '' : ' falling'}`;
      case 'write':
        return `write ${address(action)} ${hex(action.value)}`;
      case 'read':
        return `read ${address(action)}`;
      case 'select':
        return `chip ${action.chip}`;
      case 'pin':
        return `pin ${action.name} ${action.level}`;
      case 'pulse':
        return `pulse ${action.name}`;
      case 'clock':
        return `clock ${action.hz}`;
      case 'line':
        return `line ${action.pixels}`;
      case 'timing':
        return `timing ${action.name} ${action.value}`;
      case 'input':
        return `input ${this.inputWords(action.input)}`;
      case 'move':
        return `move ${action.steps} ${action.stepsPerSecond} ${action.stepsPerSecond2 ?? ''}`.trimEnd();
      case 'stop':
      case 'carriage':
        return action.kind;
      case 'wait':
        return `wait ${action.seconds}s`;
      case 'skip':
        return `skip ${action.lines}`;
      case 'until':
        return action.isPreview ? undefined : `until ${action.picoseconds}`;
      case 'report': {
        const { code, picoseconds, message, section } = action.report;
        const texts = [message, section].flatMap((text) => (text ? `"${text.replace(/["\n]/g, "'")}"` : []));
        return `report ${code} ${picoseconds} ${texts.join(' ')}`;
      }
      case 'fault':
        return `fault ${faultLine(action.fault)}`;
      case 'clear-faults':
        return 'fault clear';
      case 'restore':
        return `restore data ${Buffer.from(action.snapshot).toString('base64')}`;
      case 'save':
      case 'peek':
      case 'inspect':
        return undefined;
    }
  }

  private pageWords(id: string): string {
    const image = this.pages.get(id);
    if (image && 'path' in image) return `image "${path.resolve(image.path)}"`;
    if (image?.name === TEST_CHART_NAME) return 'chart';
    return `data ${image && ArrayBuffer.isView(image.bytes) ? Buffer.from(image.bytes).toString('base64') : '""'}`;
  }

  private inputWords(input: Input): string {
    switch (input.kind) {
      case 'levels':
        return `levels ${input.blackVolts} ${input.whiteVolts}`;
      case 'ramp':
        return `ramp ${input.fromVolts} ${input.toVolts}`;
      case 'sine':
        return `sine ${input.centreVolts} ${input.amplitudeVolts} ${input.cycles}`;
      case 'page':
        return `${this.pageWords(input.pageId)}${input.repeat ? ' repeat' : ''}`;
      default:
        return input.kind;
    }
  }
}
