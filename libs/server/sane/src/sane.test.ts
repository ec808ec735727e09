import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Runtime } from '@scantwin/runtime';
import { describeWith, runProgram, scratchFolder, until } from '@scantwin/test-support';
import sharp from 'sharp';
import { SANE_PORT, serveSane } from './index';

const [WIDTH, HEIGHT] = [120, 48];
const pixels = Uint8Array.from({ length: WIDTH * HEIGHT * 3 }, (_, n) => {
  const [x, y, colour] = [Math.floor(n / 3) % WIDTH, Math.floor(n / 3 / WIDTH), n % 3];
  return 128 + 110 * Math.sin(x / (5 + 3 * colour) + y / (4 + colour));
});
const page = () => sharp(pixels, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } });
/** A short sensor, with more light for its short line. */
const SHORT = { sensor: { activePixels: 256 }, optics: { illuminanceLux: 30_000 } };

const folder = scratchFolder();
const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.close())));
let openBoards = 0;
/** On the latest board. */
let linesHeard = 0;

/** SANE's port is fixed, so each server has a loopback address of its own. The client is told of no other. */
async function startScanner(last: number, { token = '', height = HEIGHT, dataPort = 0, board = SHORT } = {}) {
  const host = `127.${1 + (process.pid % 250)}.${Math.floor(process.pid / 250) % 250}.${last}`;
  const home = path.join(folder, host);
  mkdirSync(path.join(home, '.sane'), { recursive: true });
  writeFileSync(path.join(home, 'dll.conf'), 'net\n');
  writeFileSync(path.join(home, 'net.conf'), `${host}\n`);
  const runtime = new Runtime('test', {
    SCANTWIN_HOST: host,
    SCANTWIN_LOG_LEVEL: 'silent',
    SCANTWIN_TOKEN: token,
  });
  const openBoard = (options) => {
    const board = openLocalBoard(options, { yields: true });
    openBoards++;
    linesHeard = 0;
    async function* listen(...args) {
      for await (const heard of board.listen(...args)) {
        linesHeard += heard.block?.lines.length ?? 0;
        yield heard;
      }
    }
    return { ...board, listen, close: () => board.close().finally(() => openBoards--) };
  };
  const image = {
    name: 'page',
    bytes: await page().resize(WIDTH, height, { fit: 'fill' }).withDensity(600).png().toBuffer(),
  };
  const scanner = { image, board: { board }, openBoard };
  const server = await serveSane(runtime, scanner, { port: SANE_PORT, dataPort });
  servers.push(server);
  const env = { HOME: home, SANE_CONFIG_DIR: home, DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${home}/none` };
  const device = `net:${host}:scantwin`;
  const run = (...args) => runProgram('scanimage', args, { env });
  async function scan(...args) {
    const file = path.join(home, 'scan.pnm');
    const { status, stderr } = await run('-d', device, '--format=pnm', '-o', file, ...args);
    return { status, stderr, ...(status === 0 && readPnm(readFileSync(file))) };
  }
  return { ...server, host, home, env, device, run, scan };
}

function readPnm(bytes) {
  const [header, kind, width, height, most] = /^P([56])\s+(?:#.*\n)*(\d+) (\d+)\s(\d+)\s/.exec(
    bytes.toString('latin1'),
  );
  const data = bytes.subarray(header.length);
  const samples =
    most === '255' ? [...data] : Array.from({ length: data.length / 2 }, (_, n) => data.readUInt16BE(2 * n));
  return { shape: [Number(width), Number(height), kind === '6' ? 3 : 1], samples };
}

function psnr(samples, expected) {
  expect(samples).toHaveLength(expected.length);
  const squares = samples.reduce((sum, value, n) => sum + (value - expected[n]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * samples.length) / squares);
}

describeWith('scanimage', 'sane-utils', 'command -v scanimage', () => {
  let scanner;
  beforeAll(async () => void (scanner = await startScanner(1, { dataPort: 6567 })));

  it('lists the scanner and its options', async () => {
    expect((await scanner.run('-L')).stdout).toContain(scanner.device);
    const { stdout } = await scanner.run('-d', scanner.device, '--chip', 'lm98640', '-A');
    expect(stdout).toContain('--resolution 75|100|150|200|300|600dpi [600]');
    expect(stdout).toMatch(/--chip lm98722\|.* \[lm98640\]/);
    expect(stdout).not.toContain('tcd1304');
  });

  it('scans the whole page at 30 dB by a fixed data port, and otherwise for another seed', async () => {
    const { shape, samples } = await scanner.scan();
    expect(scanner.addresses.saneData).toBe(`${scanner.host}:6567`);
    expect(shape).toEqual([WIDTH, HEIGHT, 3]);
    expect(psnr(samples, pixels)).toBeGreaterThan(30);
    expect((await scanner.scan('--seed', '2')).samples).not.toEqual(samples);
  });

  it('gives 16 bits that are more than 8 bits scaled', async () => {
    const { samples } = await scanner.scan('--depth', '16');
    expect(
      psnr(
        samples.map((value) => value / 257),
        pixels,
      ),
    ).toBeGreaterThan(30);
    expect(new Set(samples).size).toBeGreaterThan(5000);
  });

  it('scans an area in grey at half the resolution', async () => {
    // At 600 dpi, 0.508 mm is 12 pixels.
    const area = ['-l', '1.016', '-t', '0.508', '-x', '2.54', '-y', '1.016'];
    const { shape, samples } = await scanner.scan('--mode', 'Gray', '--resolution', '300', ...area);
    expect(shape).toEqual([30, 12, 1]);
    const expected = page().extract({ left: 24, top: 12, width: 60, height: 24 }).resize(30, 12).greyscale();
    expect(psnr(samples, await expected.raw().toBuffer())).toBeGreaterThan(30);
  });

  it('shows a fault in the picture, fails on one that stops the scan, and refuses an unknown one', async () => {
    const { samples } = await scanner.scan('--fault', 'lamp-failure after=20');
    expect(Math.max(...samples.slice(-3 * WIDTH))).toBeLessThan(30);
    for (const fault of ['lost-clock', 'lost-clock after=40'])
      expect(await scanner.scan('--fault', fault)).toMatchObject({
        status: 9,
        stderr: expect.stringContaining('Error during device I/O'),
      });
    expect((await scanner.scan('--fault', 'gremlins')).stderr).toContain('Invalid argument');
  });

  it('has a carriage scan the area at its resolution', async () => {
    // The short sensor's lines are quick, and so the motor must be.
    const carriage = { pullInStepsPerSecond: 54_000, maxStepsPerSecond: 1.3e6, maxStepsPerSecond2: 5e9 };
    const flatbed = await startScanner(4, { board: { ...SHORT, carriage } });
    const { shape, samples } = await flatbed.scan('--resolution', '300', '-l', '1.016', '-t', '0.508');
    expect(shape).toEqual([48, 18, 3]);
    const expected = page().extract({ left: 24, top: 12, width: 96, height: 36 }).resize(48, 18);
    expect(psnr(samples, await expected.raw().toBuffer())).toBeGreaterThan(30);
  });

  it('drops a client that does not speak SANE, and serves the next', async () => {
    await once(connect(SANE_PORT, scanner.host).end('GET / HTTP/1.0\r\n\r\n').resume(), 'close');
    expect((await scanner.run('-d', scanner.device, '-n')).status).toBe(0);
  });

  it('ends a scan that is cancelled, and frees its board', async () => {
    const long = await startScanner(2, { height: 20_000 });
    const client = spawn('scanimage', ['-d', long.device, '--format=pnm'], {
      env: { ...process.env, ...long.env },
    });
    let said = '';
    client.stderr.on('data', (text) => (said += text));
    await once(client.stdout, 'data');
    client.kill('SIGINT');
    await once(client, 'close');
    expect(said).toContain('trying to stop scanner');
    await until('the board is closed', () => openBoards === 0);
    expect(linesHeard).toBeLessThan(10_000);
  });

  it('asks for the token as a password', async () => {
    const locked = await startScanner(3, { token: 'sesame' });
    const withPassword = (password) => {
      writeFileSync(path.join(locked.home, '.sane/pass'), `me:${password}:${locked.device}\n`, {
        mode: 0o600,
      });
      return locked.scan('--accept-md5-only', '--resolution', '75');
    };
    expect((await withPassword('barley')).stderr).toContain('Access to resource has been denied');
    expect((await withPassword('sesame')).shape).toEqual([15, 6, 3]);
  });
});
