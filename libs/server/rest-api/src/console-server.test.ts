import { connect } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { scratchFolder, startServer } from '@scantwin/test-support';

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
