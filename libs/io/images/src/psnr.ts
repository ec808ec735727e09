import { InputError, messageOf } from '@scantwin/diagnostics';
import { loadSharp } from './sharp';

/** The peak signal-to-noise ratio of two image files, in dB, over 8-bit sRGB on white. */
export async function psnr(first: string | Uint8Array, second: string | Uint8Array): Promise<number> {
  const sharp = await loadSharp();
  const [a, b] = await Promise.all(
    [first, second].map((image) =>
      sharp(image, { autoOrient: true })
        .flatten({ background: '#ffffff' })
        .toColourspace('srgb')
        .raw()
        .toBuffer({ resolveWithObject: true }),
    ),
  ).catch((error: unknown) => Promise.reject(new InputError(`cannot read an image: ${messageOf(error)}`)));
  const [sizeA, sizeB] = [a, b].map(({ info }) => `${info.width} × ${info.height}`);
  if (sizeA !== sizeB) throw new InputError(`the images are ${sizeA} and ${sizeB} pixels`);
  let squares = 0;
  for (let n = 0; n < a.data.length; n++) squares += (a.data[n] - b.data[n]) ** 2;
  return 10 * Math.log10((255 ** 2 * a.data.length) / squares);
}
