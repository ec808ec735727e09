import type { InputNetwork } from './bias-settings';
import type { AnalogSettings } from './settings';

/**
 * An ungated clamp switch stays closed while both of a pixel's levels are sampled. It then makes a divider with the
 * source's resistance, and CDS finds only a part of the step between them. `readout` is changed in place.
 */
export function loadClampedPixels(
  { sampling, bias }: AnalogSettings,
  network: InputNetwork,
  readout: Uint16Array,
  noSignalLevel: number,
): void {
  if (sampling.mode !== 'cds' || !bias.lineClamp || bias.lineClamp.gate) return;
  const share = bias.switchOhms / (bias.switchOhms + network.sourceOhms);
  const loaded = readout.subarray(bias.lineClamp.fromPixel, bias.lineClamp.toPixel);
  for (let pixel = 0; pixel < loaded.length; pixel++)
    loaded[pixel] = Math.round(noSignalLevel + share * (loaded[pixel] - noSignalLevel));
}
