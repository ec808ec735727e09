import type { Sharp } from 'sharp';

async function greyImage(pixels: Uint8Array | Uint16Array, width: number): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  return sharp(pixels, { raw: { width, height: pixels.length / width, channels: 1 } });
}

export const grey16Png = async (codes: Uint16Array, width: number): Promise<Uint8Array> =>
  (await greyImage(codes, width)).toColourspace('grey16').png({ compressionLevel: 2 }).toBuffer();

/** The sRGB grey whose reflectance is nearest (IEC 61966-2-1). */
export async function greyPage(
  width: number,
  wanted: number,
): Promise<{ png: Uint8Array; reflectance: number }> {
  const code = Math.min(Math.max(Math.round(255 * (1.055 * wanted ** (1 / 2.4) - 0.055)), 11), 255);
  const image = await greyImage(new Uint8Array(4 * width).fill(code), width);
  return { png: await image.png().toBuffer(), reflectance: ((code / 255 + 0.055) / 1.055) ** 2.4 };
}
