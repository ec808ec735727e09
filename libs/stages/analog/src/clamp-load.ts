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
  readoutPixels: number,
  noSignalLevel: number,
): void {
  if (sampling.mode !== 'cds' || !bias.lineClamp || bias.lineClamp.gate) return;
  const share = bias.switchOhms / (bias.switchOhms + network.sourceOhms);
  const toPixel = Math.min(bias.lineClamp.toPixel, readoutPixels);
  for (let pixel = bias.lineClamp.fromPixel; pixel < toPixel; pixel++)
    readout[pixel] = Math.round(noSignalLevel + share * (readout[pixel] - noSignalLevel));
}
