import type { Diagnostic } from '@scantwin/diagnostics';
import {
  badge,
  markup,
  page,
  picture,
  PictureSampler,
  plot,
  type Section,
  type Series,
  table,
} from '@scantwin/html';
import type { ScanReport, ScanStart } from './scan';

const COLOURS = { red: '#c22f3e', green: '#1a8a4a', blue: '#1f66c1' };
const TONES = { error: 'bad', warning: 'warn', info: 'plain' } as const;

function byColour(rows: readonly ArrayLike<number>[], more: Partial<Series> = {}): Series[] {
  const [names, colours] = [Object.keys(COLOURS), Object.values(COLOURS)];
  return rows.map((y, index) => ({
    y,
    ...(rows.length === 3
      ? { name: names[index], colour: colours[index] }
      : { name: rows.length === 1 ? '' : `line ${index + 1} of the tile` }),
    ...more,
  }));
}

const diagnosticsSection = (diagnostics: readonly Diagnostic[]): Section => ({
  heading: 'Diagnostics',
  note: diagnostics.length === 0 ? 'None.' : undefined,
  parts:
    diagnostics.length === 0
      ? []
      : [
          table(
            ['Severity', 'Code', 'What happened', 'Datasheet'],
            diagnostics.map(({ severity, code, message, advice, section, assumed }) => [
              badge(severity, TONES[severity]),
              code,
              markup`${message}${advice && markup`<br>${advice}.`}${assumed && markup`<br>Assumed: ${assumed}.`}`,
              section,
            ]),
          ),
        ],
});

/** Watches a scan's rows go by, and makes `report.html` from them. */
export class ScanPageReport {
  private readonly raw: PictureSampler;
  private readonly corrected: PictureSampler;
  private middleLine: Uint16Array = new Uint16Array();
  private rawRows = 0;

  constructor(private readonly start: ScanStart) {
    const [from, to] = start.pageColumns;
    this.raw = new PictureSampler({ ...start.raw, width: to - from }, start.adcBits);
    this.corrected = new PictureSampler(start.scan, 8);
  }

  rawRow(bytes: Uint8Array): void {
    const codes = new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
    if (this.rawRows++ === this.start.raw.height >> 1) this.middleLine = codes.slice();
    this.raw.add(codes.subarray(this.start.pageColumns[0] * this.start.raw.channels));
  }

  scanRow(bytes: Uint8Array): void {
    this.corrected.add(bytes);
  }

  async html(report: ScanReport, name: string, pageThumbnail: Uint8Array): Promise<string> {
    const { chip, preset, sensor, seed, ideal, width, height, samples, rawSha256 } = report;
    const [raw, corrected] = await Promise.all([this.raw.thumbnail(), this.corrected.thumbnail()]);
    return page({
      title: `${name} through the ${chip.toUpperCase()}`,
      summary: markup`Preset ${preset}, sensor ${sensor}, seed ${seed}${ideal ? ', ideal' : ''}. ${width} × ${height} pixels from ${samples.toLocaleString('en')} samples.<br>SHA-256 of the codes: ${rawSha256}`,
      sections: [
        diagnosticsSection(report.diagnostics),
        {
          heading: 'Pictures',
          note: 'The raw picture is linear, and is cut to the page.',
          parts: [picture('Page', pageThumbnail), picture('Raw', raw), picture('Corrected', corrected)],
        },
        this.profiles(),
        this.histograms(),
        this.calibration(report),
      ],
    });
  }

  private profiles(): Section {
    const { shading, raw, adcBits } = this.start;
    const y = { label: 'code', includes: [0, 0.9 * 2 ** adcBits] };
    const x = { label: 'active pixel' };
    const middle = Array.from({ length: raw.channels }, (_, channel) =>
      this.middleLine.filter((_, n) => n % raw.channels === channel),
    );
    return {
      heading: 'Line profiles',
      parts: [
        plot({ title: 'The middle line of the page', x: { label: 'pixel' }, y, series: byColour(middle) }),
        plot({ title: 'White reference', x, y, series: byColour(shading.map(({ white }) => white)) }),
        plot({
          title: 'Dark reference',
          x,
          y: { label: 'code' },
          series: byColour(shading.map(({ dark }) => dark)),
        }),
      ],
    };
  }

  private histograms(): Section {
    const y = { label: 'pixels', log: true };
    const x = Array.from(
      { length: PictureSampler.BINS },
      (_, bin) => (bin * 2 ** this.start.adcBits) / PictureSampler.BINS,
    );
    return {
      heading: 'Histograms',
      note: 'Of an even grid of pixels, at most 1600 to a side.',
      parts: [
        plot({ title: 'Raw', x: { label: 'code' }, y, series: byColour(this.raw.histograms, { x }) }),
        plot({
          title: 'Corrected',
          x: { label: 'sRGB value' },
          y,
          series: byColour(this.corrected.histograms),
        }),
      ],
    };
  }

  private calibration({ calibration }: ScanReport): Section {
    const levels = [...this.start.convergence.byInput];
    const curves = (kind: 'black' | 'active'): Series[] =>
      levels.map(([name, level], index) => ({
        name,
        y: level[kind],
        colour: levels.length === 3 ? Object.values(COLOURS)[index] : undefined,
      }));
    const axes = { x: { label: 'line of the calibration' }, y: { label: 'mean code' } };
    const names = [...new Set(Object.values(calibration).flatMap(Object.keys))];
    return {
      heading: 'Calibration',
      note: 'What the link carried while the loops ran, and the settings that they ended with.',
      parts: [
        plot({ title: 'Black pixels', ...axes, series: curves('black') }),
        plot({ title: 'Active pixels', ...axes, series: curves('active') }),
        table(
          ['Channel', ...names],
          Object.entries(calibration).map(([channel, values]) => [
            channel,
            ...names.map((name) => Number(values[name]?.toPrecision(5))),
          ]),
        ),
      ],
    };
  }
}
