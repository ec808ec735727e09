import { InputError } from '@scantwin/diagnostics';
import type { Host } from '@scantwin/host';
import { type ImageSource, testChart } from '@scantwin/images';
import type { Command, Result } from '../command';
import { parseNumber, parseVolts } from '../numbers';

async function showPage(host: Host, image: ImageSource, option: string | undefined): Promise<Result> {
  if (option !== undefined && option.toLowerCase() !== 'repeat')
    throw new InputError(
      `only "repeat" may follow, not "${option.slice(0, 40)}"; put a name that has spaces in quotes`,
    );
  const { width, height } = await host.image(image, { repeat: option !== undefined });
  return { width, height };
}

export const inputs: readonly Command[] = [
  {
    usage: 'input levels BLACK WHITE',
    summary: "A perfect source, in volts towards white: BLACK for a line's first 64 pixels, then WHITE",
    run: ([black, white], { host }) =>
      host.input({ kind: 'levels', blackVolts: parseVolts(black), whiteVolts: parseVolts(white) }),
  },
  {
    usage: 'input dc VOLTS',
    summary: 'A perfect source at one level',
    run: ([volts], { host }) =>
      host.input({ kind: 'levels', blackVolts: parseVolts(volts), whiteVolts: parseVolts(volts) }),
  },
  {
    usage: 'input ramp FROM TO',
    summary: 'A perfect source that runs straight from one level to the other in each line',
    run: ([from, to], { host }) =>
      host.input({ kind: 'ramp', fromVolts: parseVolts(from), toVolts: parseVolts(to) }),
  },
  {
    usage: 'input sine CENTRE AMPLITUDE CYCLES',
    summary: 'A perfect source with CYCLES cycles in each line',
    run: ([centre, amplitude, cycles], { host }) =>
      host.input({
        kind: 'sine',
        centreVolts: parseVolts(centre),
        amplitudeVolts: parseVolts(amplitude),
        cycles: parseNumber(cycles, 'the cycles'),
      }),
  },
  {
    usage: 'input white',
    summary: 'The sensor sees the white lid',
    run: (_, { host }) => host.input({ kind: 'white' }),
  },
  {
    usage: 'input dark',
    summary: 'The sensor sees nothing: the lamp is off',
    run: (_, { host }) => host.input({ kind: 'dark' }),
  },
  {
    usage: 'input image FILE [repeat]',
    summary: 'The sensor sees a page, one row a line, once or over and over. Answers `width` and `height`',
    run: ([file, option], context) =>
      showPage(context.host, { path: context.resolve(file), name: file }, option),
  },
  {
    usage: 'input chart [repeat]',
    summary: 'Like `input image`, with the test chart',
    run: async ([option], { host }) => showPage(host, await testChart(), option),
  },
  {
    usage: 'input data BASE64 [repeat]',
    summary: "Like `input image`, with an image file's bytes",
    run: ([data, option], { host }) =>
      showPage(host, { name: 'the image', bytes: Buffer.from(data, 'base64') }, option),
  },
];
