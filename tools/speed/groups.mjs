import { once } from 'node:events';
import { connect } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import sharp from 'sharp';
import { openBoard } from '../../dist/index.js';
import { hdl } from './hdl.mjs';
import { BIN, node, scantwin, scratch, secondsOf, withScantwin, withServer } from './programs.mjs';

const CHIPS = ['lm98722', 'lm98640', 'lm98620', 'lm98519', 'lm98501'];
const A4_AT_600_DPI = [4960, 7016];
const at = (name) => path.join(scratch, name);
sharp.cache(false);

const bench =
  (...flags) =>
  () => {
    const { msps, realTimeFactor, baseline } = scantwin('bench', ...flags);
    return { MSPS: msps, 'real time': realTimeFactor, [baseline.name]: baseline.msps, ratio: baseline.ratio };
  };

const load =
  (...flags) =>
  () => {
    const { held, msps, latencyMs, services, client } = scantwin('load', ...flags);
    const processes = [...services, client];
    return {
      held,
      MSPS: msps,
      'p99 ms': latencyMs.p99,
      cores: processes.reduce((sum, { cpuCores }) => sum + cpuCores, 0),
      'largest service MB': Math.max(...services.map((service) => service.peakMemoryMegabytes)),
    };
  };

/** The scanned test chart, enlarged: it has both detail and noise, as a real page does. */
const pages = new Map();
async function pageOf(width, height) {
  const file = at(`page-${width}-${height}.png`);
  if (pages.size === 0) scantwin('scan', '--out', at('chart'));
  if (!pages.has(file))
    pages.set(file, await sharp(at('chart/scan.png')).resize(width, height, { fit: 'fill' }).toFile(file));
  return file;
}

/** The baseline reads the page, and writes pictures of the same pixels in the same formats. */
async function scanA4() {
  const page = await pageOf(...A4_AT_600_DPI);
  let report;
  const scan = await secondsOf(() => (report = scantwin('scan', page, '--out', at('a4'))));
  const chain = scantwin('bench', '--samples', report.samples).seconds;
  const corrected = await sharp(at('a4/scan.png')).raw().toBuffer({ resolveWithObject: true });
  const raw = await sharp(at('a4/raw.tiff'))
    .toColourspace('rgb16')
    .raw({ depth: 'ushort' })
    .toBuffer({ resolveWithObject: true });
  const codes = new Uint16Array(raw.data.buffer, raw.data.byteOffset, raw.data.length / 2);
  const files = await secondsOf(async () => {
    await sharp(page).raw().toBuffer();
    await sharp(corrected.data, { raw: corrected.info }).png({ compressionLevel: 2 }).toFile(at('copy.png'));
    await sharp(codes, { raw: raw.info })
      .toColourspace('rgb16')
      .tiff({ compression: 'none' })
      .toFile(at('copy.tiff'));
  });
  return { 'scan s': scan, 'bench s': chain, 'sharp s': files, ratio: scan / (chain + files) };
}

async function perSecond(count, once) {
  for (let n = 0; n < count / 5; n++) await once(n & 0xff);
  return (
    count /
    (await secondsOf(async () => {
      for (let n = 0; n < count; n++) await once(n & 0xff);
    }))
  );
}

async function registersInProcess() {
  const board = await openBoard();
  const rate = await perSecond(100_000, async (value) => {
    await board.write([1, 1], value);
    if ((await board.read([1, 1])) !== value) throw new Error('the register did not read back');
  });
  await board.close();
  return { 'a second': rate };
}

/** Each command waits for its answer, as firmware does. */
async function overSocket(address) {
  const { hostname, port } = new URL(`tcp://${address}`);
  const socket = connect({ host: hostname, port, noDelay: true });
  const lines = createInterface(socket);
  const ask = (line) => (socket.write(`${line}\n`), once(lines, 'line'));
  const rate = await perSecond(5000, async (value) => {
    await ask(`write 1:1 ${value}`);
    await ask('read 1:1');
  });
  socket.destroy();
  return rate;
}

const ECHO = `require('net').createServer({ noDelay: true }, (s) => s.on('error', () => {}).pipe(s)).listen(0, '127.0.0.1', function () { console.log(this.address().port) })`;
const registersOverSocket = (command) => async () => ({
  'a second': await withScantwin(command, (announced) => overSocket(announced.console)),
  'bare echo': await withServer(['-e', ECHO], (port) => overSocket(`127.0.0.1:${port}`)),
});

async function startUp() {
  const bare = await secondsOf(() => node(['-e', '']));
  const run = await secondsOf(() => node([BIN, 'run', '-'], 'read 0:2\n'));
  return { 'run ms': 1e3 * run, 'bare node ms': 1e3 * bare, ratio: run / bare };
}

const scanRows = (rows) => async () => {
  const page = await pageOf(A4_AT_600_DPI[0], rows);
  return { s: await secondsOf(() => scantwin('scan', page, '--out', at('rows'))) };
};

const jobs = (count) => async () => {
  const page = await pageOf(600, 400);
  const submit = ({ api }) =>
    secondsOf(() => scantwin('jobs', 'submit', ...Array(count).fill(page), '--api', api, '--wait'));
  return { s: await withScantwin('up', submit) };
};

export const groups = {
  targets: {
    bench: bench(),
    'bench --threads 2': bench('--threads', 2, '--samples', 400e6),
    'bench --services': bench('--services', '--samples', 400e6),
    'scan of A4': scanA4,
    'write and read-back, in process': registersInProcess,
    'write and read-back, socket of serve': registersOverSocket('serve'),
    'write and read-back, socket of up': registersOverSocket('up'),
    'run of one line': startUp,
  },
  flatbed: { bench: bench(), 'bench --preset flatbed': bench('--preset', 'flatbed') },
  load: { 'load --rate 45e6 --seconds 60': load('--rate', 45e6, '--seconds', 60) },
  'more-load': {
    'load --chip lm98640': load('--chip', 'lm98640'),
    'load --boards 10 --rate 4.5e6': load('--boards', 10, '--rate', 4.5e6),
  },
  chips: Object.fromEntries(
    CHIPS.flatMap((chip) => [
      [chip, bench('--chip', chip)],
      [`${chip} --services`, bench('--chip', chip, '--services')],
    ]),
  ),
  hdl,
  growth: {
    '2,000 rows': scanRows(2000),
    '20,000 rows': scanRows(20_000),
    '3 jobs': jobs(3),
    '30 jobs': jobs(30),
  },
};
