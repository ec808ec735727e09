import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { BIN, describeWith, runProgram, scantwin, scratchFolder } from '@scantwin/test-support';

const scratch = scratchFolder();
const at = (name) => path.join(scratch, name);

// A line has 3 × (8 + 4160) = 12,504 conversions, so this is ten lines. The FIFO takes them all, however slow the machine.
const TEN_LINES = ['--rate', '1250400', '--seconds', '0.1', '--ideal', '--setup', at('ramp.txt')];
const SET_UP = ['write state0Length 8', 'write lineLength 4160', 'write outputEnable 1'];
const COUNT_AND_LOCK = ['write afePattern 1', 'write 0:0x00 0x23'];
const KINDS = { format: 1, codes: 2, words: 3, end: 4 };
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** As docs/guides/load-test.md describes them. */
function recordsOf(bytes) {
  const records = [];
  for (let start = 0; start < bytes.length;) {
    const header = bytes.subarray(start, start + 32);
    const payload = bytes.subarray(start + 32, start + 32 + header.readUInt32LE(24));
    expect([header.toString('latin1', 0, 5), header.readUInt32LE(28)]).toEqual(['STWN\x01', crc32(payload)]);
    const [line, dueMicroseconds] = [8, 16].map((offset) => Number(header.readBigUInt64LE(offset)));
    records.push({ kind: header[5], rows: header.readUInt16LE(6), line, dueMicroseconds, start, payload });
    start += 32 + payload.length;
  }
  return records;
}

async function toPort(onConnection, flags, options) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const connected = once(server, 'connection');
  const received = connected.then(([socket]) => onConnection(socket));
  const { status, stderr } = await scantwin(
    ['stream', '--to', String(server.address().port), '--json', ...flags],
    options,
  );
  server.close();
  return { status, summary: JSON.parse(stderr), received: await received };
}

let piped;
beforeAll(async () => {
  writeFileSync(at('ramp.txt'), [...SET_UP, ...COUNT_AND_LOCK].join('\n'));
  await runProgram('sh', [
    '-c',
    '"$@" | cat >"$0"',
    at('piped'),
    process.execPath,
    BIN,
    'stream',
    ...TEN_LINES,
  ]);
  piped = readFileSync(at('piped'));
});

describe('stream', () => {
  it('sends a description, a record for each line at its time, and an end', () => {
    const [first, ...rest] = recordsOf(piped);
    expect([first.kind, JSON.parse(first.payload)]).toEqual([
      KINDS.format,
      expect.objectContaining({ chip: 'lm98722', data: 'codes', inputs: ['R', 'G', 'B'], lines: 10 }),
    ]);
    expect(rest.pop()).toMatchObject({ kind: KINDS.end, line: 10 });
    expect(rest.map(({ kind, rows, line }) => [kind, rows, line])).toEqual(
      upTo(10).map((line) => [KINDS.codes, 3, line]),
    );
    expect(Math.abs(rest[9].dueMicroseconds - rest[0].dueMicroseconds - 90_000)).toBeLessThan(5);
    // Section 7.4.22.2.1: the pattern counts the pixels of each line.
    const codes = new Uint16Array(Uint8Array.from(rest[7].payload).buffer);
    expect([...codes]).toEqual([...upTo(4160), ...upTo(4160), ...upTo(4160)]);
  });

  it('sends lane words to a TCP port, and numbers the lines around those that a fault drops', async () => {
    const flags = [...TEN_LINES, '--data', 'words', '--fault', 'dropped-line after=4'];
    const { received, summary } = await toPort(buffer, flags);
    const lines = recordsOf(received).filter(({ kind }) => kind === KINDS.words);
    expect(lines.map(({ line }) => line)).toEqual([0, 1, 2, 3, 5, 6, 7, 8, 9]);
    const words = [...new Uint32Array(Uint8Array.from(lines[1].payload).buffer)];
    expect(words.slice(3 * 8).map((word) => word & 0xffff)).toEqual(upTo(4160).flatMap((n) => [n, n, n]));
    expect(summary).toMatchObject({ lostLines: 0 });
  });

  it('loses lines to a receiver that does not read, says so, and gives it up', async () => {
    const flags = ['--rate', '45e6', '--seconds', '60', '--fifo-lines', '8'];
    const { status, summary, received } = await toPort((socket) => socket, flags, {
      env: { SCANTWIN_STALL_SECONDS: '2' },
    });
    received.destroy();
    expect([status, summary.broken.map(({ limit }) => limit)]).toEqual([
      1,
      expect.arrayContaining(['receiver', 'rate', 'lost-lines']),
    ]);
  });

  it("has no mistake to report with a flatbed's own firmware", async () => {
    const { summary } = await toPort(buffer, ['--preset', 'flatbed', '--rate', '1e6', '--seconds', '0.1']);
    expect(summary.diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([]);
  });

  it.each([
    [['--to', 'localhost'], '', 2, '--to must be a port or HOST:PORT'],
    [['--setup', '-'], SET_UP.join('\n'), 1, 'the chip makes no lines'],
  ])('refuses %j', async (flags, input, status, message) => {
    expect(await scantwin(['stream', ...flags], { input })).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describeWith('the C receiver', 'gcc libc6-dev', 'cc --version', () => {
  const flags = ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror'];
  const receive = (input) => runProgram(at('receiver'), [], { input });
  const startOf = (record) => recordsOf(piped)[record].start;
  beforeAll(() => runProgram('cc', [...flags, '-o', at('receiver'), 'examples/receiver/receiver.c']));

  it('counts what it gets', async () => {
    expect(await receive(piped)).toEqual({
      status: 0,
      stdout: `receiver: 10 lines, ${10 * 3 * 4160} values, 0 missing, 0 damaged\n`,
      stderr: '',
    });
  });

  it.each([
    ['1 missing', () => Buffer.concat([piped.subarray(0, startOf(3)), piped.subarray(startOf(4))])],
    ['1 damaged', () => Buffer.from(piped).fill(0xff, startOf(5) + 100, startOf(5) + 101)],
    ['stopped before its end', () => piped.subarray(0, startOf(11))],
    ['came twice', () => Buffer.concat([piped.subarray(0, startOf(4)), piped.subarray(startOf(3))])],
  ])('fails with "%s"', async (message, corrupt) => {
    const { status, stdout, stderr } = await receive(corrupt());
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});
