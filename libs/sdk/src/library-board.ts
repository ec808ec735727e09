import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Input } from '@scantwin/board';
import type { CalibrationReport } from '@scantwin/chips';
import { InputError, unknownName } from '@scantwin/diagnostics';
import { type Fault, parseFaultText } from '@scantwin/faults';
import { type CapturedFile, captureToFile, Host } from '@scantwin/host';
import { type ImageSource, testChart } from '@scantwin/images';
import type { BoardInput, Image, Scan } from './board';

const INPUT_KINDS = Object.keys({
  levels: 0,
  dc: 0,
  ramp: 0,
  sine: 0,
  white: 0,
  dark: 0,
  image: 0,
  chart: 0,
} satisfies Record<BoardInput['kind'], 0>);

/** Most tests need no driver, so it is loaded on first use. */
const driver = (): Promise<typeof import('@scantwin/driver')> => import('@scantwin/driver');

function sourceOf(image: Image): ImageSource {
  if (typeof image === 'string') return { path: image };
  if (ArrayBuffer.isView(image)) return { name: 'the image', bytes: image };
  throw new InputError("an image is a file's path, or its bytes in a Buffer or Uint8Array");
}

/** A host, with all else that the console can do. `Board` describes its methods. */
export class LibraryBoard<Fields> extends Host<Fields> {
  override async input(input: BoardInput | Input): Promise<void> {
    switch (input.kind) {
      case 'dc':
        return super.input({ kind: 'levels', blackVolts: input.volts, whiteVolts: input.volts });
      case 'image':
        return void (await this.image(sourceOf(input.image), input));
      case 'chart':
        return void (await this.image(await testChart(), input));
    }
    if (input.kind !== 'page' && !INPUT_KINDS.includes(input.kind))
      throw unknownName('kind of input', String(input.kind), INPUT_KINDS);
    return super.input(input);
  }

  override async fault(fault: Fault | string): Promise<void> {
    await super.fault(typeof fault === 'string' ? parseFaultText(fault) : fault);
  }

  captureToFile(lines: number, file: string): Promise<CapturedFile> {
    return captureToFile(this, lines, file);
  }

  async bringUp(): Promise<CalibrationReport> {
    return (await driver()).bringUp(this);
  }

  async scan(image?: Image, { out }: { readonly out?: string } = {}): Promise<Scan> {
    const { scanAsLeft, usingFolder } = await driver();
    const source = image === undefined ? await testChart() : sourceOf(image);
    return usingFolder(out, async (folder) => {
      const report = await scanAsLeft(this, source, folder, this.diagnostics);
      const png = await readFile(path.join(folder, 'scan.png'));
      return { png, width: report.width, height: report.height, report };
    });
  }
}
