import { type ImageSource, testChart } from '@scantwin/images';
import type { Command, CommandContext, Result } from '../command';

/** Most scripts need no driver, so it is loaded on first use. */
const driver = (): Promise<typeof import('@scantwin/driver')> => import('@scantwin/driver');

async function scan(image: ImageSource, given: string | undefined, context: CommandContext): Promise<Result> {
  const { scanAsLeft, usingFolder } = await driver();
  const report = await usingFolder(
    given === undefined ? context.scanFolder : context.resolve(given),
    (folder) => scanAsLeft(context.host, image, folder, context.unexpected.list()),
  );
  return { report, folder: given };
}

/** What the reference driver does for a script. */
export const firmware: readonly Command[] = [
  {
    usage: 'bring-up',
    summary: "Run the preset's firmware, calibration included. Answers `calibration`",
    run: async (_, { host }) => ({ calibration: await (await driver()).bringUp(host) }),
  },
  {
    usage: 'scan FILE [DIR]',
    summary: "Scan an image with the chip as it is, and put the scan's files in DIR. Answers `report`",
    run: ([file, folder], context) => scan({ path: context.resolve(file), name: file }, folder, context),
  },
  {
    usage: 'scan chart [DIR]',
    summary: 'Like `scan FILE`, with the test chart',
    run: async ([folder], context) => scan(await testChart(), folder, context),
  },
  {
    usage: 'scan data BASE64 [DIR]',
    summary: "Like `scan FILE`, with an image file's bytes",
    run: ([data, folder], context) =>
      scan({ name: 'the image', bytes: Buffer.from(data, 'base64') }, folder, context),
  },
];
