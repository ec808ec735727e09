import { stampIn } from '../times';
import { type Form, quoted, type Reading, refusal } from '../trace';
import { columnOf, findHeading, type Heading, rowsUnder } from './csv';
import { stepsOf, type Transfer } from './transfers';

const EVENT = /^(capture (started|stopped)|comment)/i;
const REMEDY = "export the SPI transactions whole, with the Data column's MOSI and MISO";

function read(text: string, heading: Heading): Reading {
  const [time, length, error, record, data] = [/^m:s/i, /^len$/i, /^err$/i, /^record$/i, /^data$/i].map(
    (name) => columnOf(heading, name),
  );
  const transfers: Transfer[] = [];
  // An event's text may hold commas.
  const roomy = { ...heading, cells: [...heading.cells, '', '', ''] };
  for (const { line, cells } of rowsUnder(text, roomy)) {
    const kind = cells[record] ?? '';
    // Expanded, a transaction is followed by its two lines, which say the same again.
    if (EVENT.test(kind) || (/^(mosi|miso)$/i.test(kind) && transfers.length > 0)) continue;
    if (!/^(spi )?transaction$/i.test(kind))
      throw refusal(line, `${quoted(kind)} is no SPI transaction`, REMEDY);
    if (cells[error])
      throw refusal(line, `the analyser reports the error ${quoted(cells[error])}`, 'capture it again');
    // Each group is a byte of MOSI, and then the byte of MISO.
    const groups = (cells[data] ?? '').split(' ').filter(Boolean);
    const count = length < 0 ? groups.length : parseInt(cells[length] || '0');
    if (groups.length !== count || !groups.every((group) => /^[\da-f]{4}$/i.test(group)))
      throw refusal(line, `${quoted(groups.join(' '))} is not ${count} pairs of bytes`, REMEDY);
    const bytesAt = (start: number): Transfer['mosi'] =>
      groups.map((group) => ({ value: BigInt(`0x${group.slice(start, start + 2)}`) }));
    transfers.push({ line, time: stampIn(cells[time] ?? '', 1, line), mosi: bytesAt(0), miso: bytesAt(2) });
  }
  return {
    steps: stepsOf(transfers, 8, true),
    columns: [time, record, data].map((index) => heading.cells[index]),
    notes: ['Each group of Data is a byte of MOSI and a byte of MISO'],
    waits: 'measured',
  };
}

/** The CSV of Total Phase's Data Center, whose heading is in a comment. */
export function totalPhase(text: string): Form | undefined {
  const heading = findHeading(text, (cells) =>
    [/^m:s/i, /^record$/i, /^data$/i].every((name) => cells.some((cell) => name.test(cell))),
  );
  return heading && { format: 'Total Phase', read: () => read(text, heading) };
}
