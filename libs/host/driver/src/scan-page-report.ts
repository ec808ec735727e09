import type { Hardware } from '@scantwin/chips';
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
import type { MeasuredReport } from './quality/quality';
import { boardSection, qualitySection } from './quality/section';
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

const ABBREVIATIONS: Readonly<Record<string, string | undefined>> = {
  adac: 'analog offset DAC',
  ddac: 'digital offset DAC',
  cdac: 'coarse DAC',
  fdac: 'fine DAC',
  cds: 'CDS',
  dac: 'DAC',
  lsb: 'LSB',
  pga: 'PGA',
  db: 'dB',
};

/** `pgaCode` becomes "PGA code". */
const wordsOf = (name: string): string =>
  name
    .split(/(?=[A-Z])/)
    .map((word) => ABBREVIATIONS[word.toLowerCase()] ?? word.toLowerCase())
    .join(' ')
    .replace(/^./, (letter) => letter.toUpperCase());

/** Why the raw picture does not look like the page. */
function rawNote({ sensor: { rows, mosaic }, wiring }: Hardware): string {
  const offsets = rows.map(({ lineOffset }) => lineOffset);
  const apart = Math.max(...offsets) - Math.min(...offsets);
  return [
    'The raw picture is linear, so it looks dark, and is cut to the page.',
    apart > 0 &&
      `Its colour fringes are no fault: the sensor's red, green and blue rows lie up to ${apart} lines apart, so each sees another part of the page. The corrected picture has them realigned.`,
    mosaic && 'It is grey and chequered because each pixel lies under one colour filter.',
    wiring.lampRed && 'It is grey and striped because red, green and blue lamps light its lines in turn.',
  ]
    .filter(Boolean)
    .join(' ');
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

  constructor(
    private readonly start: ScanStart,
    private readonly hardware: Hardware,
  ) {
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

  async html(report: MeasuredReport, name: string, pageSampler: PictureSampler): Promise<string> {
    const { chip, preset, sensor, seed, ideal, width, height, samples, rawSha256 } = report;
    const [pageThumbnail, raw, corrected] = await Promise.all(
      [pageSampler, this.raw, this.corrected].map((sampler) => sampler.thumbnail()),
    );
    return page({
      title: `${name} through the ${chip.toUpperCase()}`,
      summary: markup`Preset ${preset}, sensor ${sensor}, seed ${seed}${ideal ? ', ideal' : ''}. ${width} × ${height} pixels from ${samples.toLocaleString('en')} samples.<br>SHA-256 of the codes: ${rawSha256}`,
      sections: [
        diagnosticsSection(report.diagnostics),
        {
          heading: 'Pictures',
          note: rawNote(this.hardware),
          parts: [picture('Page', pageThumbnail), picture('Raw', raw), picture('Corrected', corrected)],
        },
        qualitySection(report),
        this.profiles(),
        this.histograms(),
        this.calibration(report),
        boardSection(report),
      ],
    });
  }

  private profiles(): Section {
    const { shading, raw, adcBits } = this.start;
    const y = { label: 'code', fullScale: 2 ** adcBits - 1 };
    const x = { label: 'active pixel', fullScale: shading[0].dark.length };
    const middle = Array.from({ length: raw.channels }, (_, channel) =>
      this.middleLine.filter((_, n) => n % raw.channels === channel),
    );
    return {
      heading: 'Line profiles',
      parts: [
        plot({
          title: 'The middle line of the page',
          x: { label: 'pixel', fullScale: raw.width },
          y,
          series: byColour(middle),
        }),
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
        plot({
          title: 'Raw',
          x: { label: 'code', fullScale: 2 ** this.start.adcBits - 1 },
          y,
          series: byColour(this.raw.histograms, { x }),
        }),
        plot({
          title: 'Corrected',
          x: { label: 'sRGB value', fullScale: 255 },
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
    const wholeRange = { label: 'mean code', fullScale: 2 ** this.start.adcBits - 1 };
    const names = [...new Set(Object.values(calibration).flatMap(Object.keys))];
    return {
      heading: 'Calibration',
      note: 'What the link carried while the loops ran, and the settings that they ended with.',
      parts: [
        plot({ title: 'Black pixels', ...axes, series: curves('black') }),
        plot({ title: 'Active pixels', ...axes, y: wholeRange, series: curves('active') }),
        table(
          ['Channel', ...names.map(wordsOf)],
          Object.entries(calibration).map(([channel, values]) => [
            channel,
            ...names.map((name) => Number(values[name]?.toPrecision(5))),
          ]),
        ),
      ],
    };
  }
}
