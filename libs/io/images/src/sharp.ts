import type sharp from 'sharp';

/** sharp takes longer to load than a short script takes to run, so it loads on first use. */
export async function loadSharp(): Promise<typeof sharp> {
  const { default: loaded } = await import('sharp');
  loaded.cache(false);
  return loaded;
}
