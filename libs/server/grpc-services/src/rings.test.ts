import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';
import { Stack } from '@scantwin/launcher';
import { connectBoard, Peer, stackStatus } from '@scantwin/rpc';
import { BIN, describeWith, until } from '@scantwin/test-support';

const SENDERS = ['timing-generator', 'analog-front-end', 'lvds-link'];
const LINE_SAMPLES = 15_000;

describeWith(
  'streams between peers that share a tmpfs',
  'util-linux',
  'prlimit --version && test -d /dev/shm',
  () => {
    let folder;
    let stack;
    beforeAll(async () => {
      folder = mkdtempSync('/dev/shm/scantwin-test-');
      stack = await Stack.start({ env: { SCANTWIN_RING_DIR: folder, SCANTWIN_GRACE_SECONDS: '0' } });
    });
    afterAll(() => stack.stop().finally(() => rmSync(folder, { recursive: true })));

    const remote = (ringFolder = folder) => connectBoard({ address: stack.frontEndAddress, ringFolder });

    async function running(board) {
      const host = new Host(board);
      await host.set({ state0Length: 8, lineLength: 4992, outputEnable: true, master: true, lock: true });
      await host.input({ kind: 'levels', blackVolts: 0.1, whiteVolts: 1 });
      return board;
    }

    /** A hash of each block's place, shape and words. */
    async function heard(board, options = {}, afterBlock = () => undefined) {
      const hashes = [];
      const blocks = (await running(board)).listen(400, { blockSamples: 2 * LINE_SAMPLES, ...options });
      for await (const { block, isChecksumWrong } of blocks) {
        expect(isChecksumWrong).toBeFalsy();
        if (!block) continue;
        const { line, scanLine, scanPixel, pageLine } = block.start;
        const words = createHash('sha1').update(block.planes[0]).digest('hex');
        hashes.push([line, scanLine, scanPixel, pageLine, block.lines.length, words].join());
        afterBlock(hashes.length);
      }
      await board.close();
      return hashes;
    }
    let expected;
    beforeAll(async () => void (expected = await heard(openLocalBoard())));

    async function ringBytes(name) {
      const text = await (await fetch(stack.child(name).addresses.metrics)).text();
      return Number(/^scantwin_sent_bytes_total\{.*via="ring"\} (\d+)/m.exec(text)?.[1] ?? 0);
    }

    /** The bytes that each sender puts in rings during `work`. */
    async function ringBytesIn(work) {
      const before = await Promise.all(SENDERS.map(ringBytes));
      await work();
      return (await Promise.all(SENDERS.map(ringBytes))).map((bytes, index) => bytes - before[index]);
    }

    function openRings(name) {
      const descriptors = `/proc/${stack.child(name).pid}/fd`;
      return readdirSync(descriptors)
        .map((descriptor) => readlinkSync(`${descriptors}/${descriptor}`))
        .filter((target) => target.startsWith(folder));
    }
    const allRingsAreGone = (names = SENDERS) =>
      until('no ring is left', () => names.flatMap(openRings).length + readdirSync(folder).length === 0);

    it.each([
      ['use a ring on all three hops', () => folder, [true, true, true]],
      ['send bytes to a client that asks for no ring', () => false, [true, true, false]],
      ['send bytes to a client with another folder', () => '/dev/shm', [true, true, false]],
    ])('%s, and give the words of one process', async (_, ringFolder, used) => {
      const bytes = await ringBytesIn(async () =>
        expect(await heard(await remote(ringFolder()), { checksums: true })).toEqual(expected),
      );
      expect(bytes.map((count) => count > 0)).toEqual(used);
      await allRingsAreGone();
    });

    it.each([
      // 2²⁰ and 2¹⁹ samples hold 69 and 34 lines of 15,000.
      ['with a ring', () => folder, [69, 1]],
      ['with no ring', () => false, [34, 34, 2]],
    ])('have blocks of the cheapest size %s', async (_, ringFolder, expectedLines) => {
      const board = await running(await remote(ringFolder()));
      const lines = [];
      for await (const { block } of board.listen(70)) if (block) lines.push(block.lines.length);
      await board.close();
      expect(lines).toEqual(expectedLines);
    });

    it('give the same blocks when paced, though those before the link are larger', async () => {
      const pace = { samplesPerSecond: 1000 * LINE_SAMPLES };
      expect(await heard(await remote(), { pace, checksums: true })).toEqual(expected);

      const board = await running(await remote());
      const peer = new Peer('FrontEndService', { name: 'afe', address: stack.frontEndAddress });
      const lines = [];
      const request = { boardId: board.id, lines: 20, blockSamples: LINE_SAMPLES, samplesPerSecond: 3.1e6 };
      for await (const { block } of peer.stream('StreamCodes', request))
        if (block) lines.push(block.lines.length);
      // 50 ms at 3.1 MSPS is 155,000 samples.
      expect(lines).toEqual([10, 10]);
      peer.close();
      await board.close();
    });

    it('do not let the front end run ahead of a pace, with no ring to hold it back', async () => {
      const board = await running(await remote());
      const peer = new Peer('FrontEndService', { name: 'afe', address: stack.frontEndAddress });
      const converted = async () =>
        (await stackStatus(stack.frontEndAddress, {})).find(({ name }) => name === 'analog-front-end')
          .samples;
      const before = await converted();
      // A line lasts 15 s.
      const request = { boardId: board.id, lines: 1000, blockSamples: LINE_SAMPLES, samplesPerSecond: 1000 };
      const stream = peer.stream('StreamCodes', request);
      await stream.next();
      await until('the next line is ready', async () => (await converted()) - before >= 2 * LINE_SAMPLES);
      await stream.return();
      // This waits for the stream's end.
      await board.perform([{ kind: 'inspect' }]);
      expect((await converted()) - before).toBe(2 * LINE_SAMPLES);
      peer.close();
      await board.close();
    });

    it('leave no ring when the client is killed', async () => {
      const args = [BIN, 'load', '--connect', stack.frontEndAddress, '--rate', '2e6', '--seconds', '600'];
      const client = spawn(process.execPath, args, { env: { ...process.env, SCANTWIN_RING_DIR: folder } });
      const closed = once(client, 'close');
      await until(
        'the link reads one ring and writes another',
        () => openRings('lvds-link').length === 2,
      ).finally(() => client.kill('SIGKILL'));
      await closed;
      await allRingsAreGone();
    });

    it('go on as bytes when the ring can take no more', async () => {
      const limitFiles = (bytes) =>
        SENDERS.forEach((name) =>
          execFileSync('prlimit', [`--pid=${stack.child(name).pid}`, `--fsize=${bytes}:`]),
        );
      // As in a folder that fills up, halfway through the stream: only the start of the first slot can be written.
      const afterBlock = (count) => count === 100 && limitFiles(8192);
      const bytes = await ringBytesIn(async () =>
        expect(await heard(await remote(), { checksums: true }, afterBlock)).toEqual(expected),
      ).finally(() => limitFiles('unlimited'));
      // A block has two lines, at 2 bytes a level or code, and 4 a word. Each hop may be a ring's length ahead.
      const blocks = [2, 2, 4].map((size, hop) => bytes[hop] / (size * 2 * LINE_SAMPLES));
      expect(blocks.filter((count) => !(count > 0 && count < 130))).toEqual([]);
    });

    it('fail with the name of a service that is killed, and leave no ring', async () => {
      const board = await running(await remote());
      const blocks = board.listen(1e6)[Symbol.asyncIterator]();
      await blocks.next();
      expect(openRings('analog-front-end')).toHaveLength(2);
      await stack.child('analog-front-end').stop('SIGKILL');
      const rest = async () => {
        while (!(await blocks.next()).done);
      };
      await expect(rest()).rejects.toThrow(/^analog-front-end at .* is not available/);
      await allRingsAreGone(['timing-generator', 'lvds-link']);
      await board.close();
    });
  },
);
