import { describeBoard } from '@scantwin/board';
import { faultsOf } from './acquire';
import {
  boardOptionsOf,
  type Choice,
  type Glass,
  measureGlass,
  type Scanner,
  toMm,
  windowOf,
} from './choice';
import { constrain, type Option, optionsOf } from './options';
import { fromFixed, SaneError, STATUS, toFixed, words } from './wire';

/** What a client must do after it has set an option. */
const INFO = { inexact: 1, reloadOptions: 2, reloadParameters: 4 } as const;
const FORMAT = { Gray: 0, Color: 1 } as const;

const wholePage = (glass: Glass): Pick<Choice, 'leftMm' | 'topMm' | 'rightMm' | 'bottomMm'> => ({
  leftMm: 0,
  topMm: 0,
  rightMm: toMm(glass.width, glass),
  bottomMm: toMm(glass.height, glass),
});

/** One open scanner, with its options. */
export class Device {
  private constructor(
    private readonly scanner: Scanner,
    public choice: Choice,
    public glass: Glass,
  ) {}

  static async open(scanner: Scanner): Promise<Device> {
    const { chip, preset, seed, ideal } = describeBoard(scanner.board);
    const glass = await measureGlass(scanner, scanner.board);
    const board = { chip, preset, seed, ideal, faults: '' };
    return new Device(
      scanner,
      { mode: 'Color', depth: 8, dpi: glass.dpi, ...wholePage(glass), ...board },
      glass,
    );
  }

  get options(): Option[] {
    return optionsOf(this.choice, this.glass);
  }

  /** SANE_Parameters. They are exact before the scan too. */
  get parameters(): Buffer {
    const { mode, depth } = this.choice;
    const { width, height } = windowOf(this.choice, this.glass);
    const bytesPerLine = (width * (mode === 'Color' ? 3 : 1) * depth) / 8;
    const isLastFrame = 1;
    return words(FORMAT[mode], isLastFrame, bytesPerLine, width, height, depth);
  }

  valueOf({ key, type }: Option): number | string {
    if (!key) return this.options.length;
    const value = this.choice[key];
    if (typeof value === 'string') return value;
    return type === 'fixed' ? toFixed(Number(value)) : Number(value) | 0;
  }

  /** Gives the flags for the client. A value that is refused changes nothing. */
  async set(option: Option, given: number | string): Promise<number> {
    const { key, type } = option;
    if (!key) throw new SaneError(STATUS.unsupported, 'that option cannot be set');
    const taken = constrain(option, given);
    const value = type === 'fixed' ? fromFixed(Number(taken)) : type === 'bool' ? taken === 1 : taken;
    const choice = { ...this.choice, [key]: value };
    faultsOf(choice.faults);
    const info = INFO.reloadParameters | (taken === given ? 0 : INFO.inexact);
    if (choice.chip === this.choice.chip && choice.preset === this.choice.preset) {
      this.choice = choice;
      return info;
    }
    await this.changeBoard(choice.chip === this.choice.chip ? choice : { ...choice, preset: 'default' });
    return info | INFO.reloadOptions;
  }

  /** Another sensor may fit the page to another size. An area that reached the page's edge goes on doing so. */
  private async changeBoard(choice: Choice): Promise<void> {
    const glass = await measureGlass(this.scanner, boardOptionsOf(this.scanner, choice));
    const [before, page] = [wholePage(this.glass), wholePage(glass)];
    const fitted = (mm: number, edge: 'rightMm' | 'bottomMm'): number =>
      toFixed(mm) >= toFixed(before[edge]) ? page[edge] : Math.min(mm, page[edge]);
    const resolution = optionsOf(choice, glass).find(({ key }) => key === 'dpi') as Option;
    this.choice = {
      ...choice,
      dpi: Number(constrain(resolution, choice.dpi)),
      leftMm: fitted(choice.leftMm, 'rightMm'),
      topMm: fitted(choice.topMm, 'bottomMm'),
      rightMm: fitted(choice.rightMm, 'rightMm'),
      bottomMm: fitted(choice.bottomMm, 'bottomMm'),
    };
    this.glass = glass;
  }
}
