import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Runtime } from '@scantwin/runtime';
import { scratchFolder, startServer, until } from '@scantwin/test-support';
import { serveConsole } from './console-server';

const data = scratchFolder();
let server;
beforeAll(async () => void (server = await startServer('serve', data, { SCANTWIN_TOKEN: 'secret' })));
afterAll(() => server.stop());

async function exchange(text) {
  const [host, port] = server.announced.console.split(':');
  return Buffer.concat(await connect(Number(port), host).end(text).toArray());
}
const answers = async (text) =>
  (await exchange(text))
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('the console on a socket', () => {
  it('needs the token first, and hangs up without it', async () => {
    for (const first of ['read 0:2', 'token wrong']) {
      expect(await answers(`${first}\nread 0:2\n`)).toMatchObject([
        { ok: false, error: expect.stringContaining('needs its token') },
      ]);
    }
  });

  it('gives each connection the board that it opens', async () => {
    const board = Buffer.from('version: 1\nclock: { hz: 99e6 }').toString('base64');
    // 99 MHz is out of range, so the PLL's bit reads 0.
    expect(
      (
        await answers(
          `token secret\r\nread 0\r\nopen seed=5 ideal board=${board}\r\nread 0\r\nopen chip=x\r\n`,
        )
      ).map(({ ok, value }) => value ?? ok),
    ).toEqual([true, 0xa0, true, 0x20, false]);
  });

  it.each(['input image page.png', 'save snapshot.json', 'restore snapshot.json'])(
    'refuses %j, which names a file',
    async (line) => {
      expect((await answers(`token secret\n${line}\n`))[1].error).toContain('name a file are refused');
    },
  );

  it('saves and restores without one', async () => {
    expect((await answers('token secret\nsave\nwrite redPga 1\nrestore\nread redPga\n')).at(-1).value).toBe(
      97,
    );
  });

  it('sends a capture as bytes', async () => {
    const script =
      'token secret\nopen ideal\nwrite 3:0 4\nwrite lineLength 70\nwrite 0:5 0x40\nwrite 0:0 0x23\ninput levels 0.3 0.6\ncapture 2 binary\n';
    const received = await exchange(script);
    const bytes = received.subarray(-2 * 3 * 70 * 2);
    const head = JSON.parse(received.subarray(0, -bytes.length).toString().trim().split('\n').at(-1));
    expect(head).toMatchObject({
      bytes: bytes.length,
      inputs: ['R', 'G', 'B'],
      lines: [{ periodPixels: 74, pixels: 70 }, { pixels: 70 }],
    });
    expect([63, 64, 70].map((pixel) => bytes.readUInt16LE(2 * pixel))).toEqual([8192, 16384, 8192]);
  });

  it('says nothing to a web page', async () => {
    expect(await exchange('POST / HTTP/1.1\r\n\r\ntoken secret\nread 0\n')).toHaveLength(0);
  });
});

describe('a console client', () => {
  const runtime = new Runtime('test', { SCANTWIN_LOG_LEVEL: 'silent', SCANTWIN_IDLE_SECONDS: '1' });
  const servers = [];
  afterAll(() => Promise.all(servers.map((running) => running.close())));
  async function connectTo(openBoard) {
    const running = await serveConsole(runtime, 0, openBoard);
    servers.push(running);
    return connect(Number(running.addresses.console.split(':')[1]), '127.0.0.1');
  }

  it('that vanishes stops its long wait', async () => {
    let isClosed = false;
    let stoppedBy;
    const client = await connectTo((options, signal) => {
      const board = openLocalBoard(options, { yields: true, signal });
      const wait = (actions) => {
        if (actions[0]?.kind !== 'wait') return board.perform(actions);
        // With its answers read, its socket closes as that of a client that has only finished sending.
        setTimeout(() => client.destroy(), 200);
        return board.perform(actions).catch((error) => Promise.reject((stoppedBy = error)));
      };
      return { ...board, perform: wait, close: () => ((isClosed = true), board.close()) };
    });
    client.resume();
    // A loop that never ends has every line simulated.
    client.write(
      'write 3:0 4\nwrite lineLength 70\nwrite 0:5 0x40\nwrite calibrationLines 255\nwrite 0:0 0x23\npulse CAL\nwait 3600s\n',
    );
    await until('its board is closed', () => isClosed);
    expect(stoppedBy?.message).toBe('the client has gone');
  });

  it('is not idle while it waits for an answer, and is told when it is', async () => {
    const socket = await connectTo(async (options) => (await sleep(1500), openLocalBoard(options)));
    socket.write('read redPga\n');
    const lines = Buffer.concat(await socket.toArray())
      .toString()
      .trim()
      .split('\n');
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { ok: true, value: 97 },
      { ok: false, error: expect.stringContaining('idle for 1 s') },
    ]);
  });
});
