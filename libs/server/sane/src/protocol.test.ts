import { createHash } from 'node:crypto';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Runtime } from '@scantwin/runtime';
import sharp from 'sharp';
import { serveSane } from './index';
import { array, string, WireReader, word, words } from './wire';

// What `scanimage` never sends. The codes are the SANE standard's (4.2 and 5.2).
const [INIT, OPEN, CONTROL, PARAMETERS, START, CANCEL, AUTHORIZE] = [0, 2, 5, 6, 7, 8, 9];
const [GOOD, UNSUPPORTED, BUSY, INVAL, EOF] = [0, 1, 3, 4, 5];
const [GET, SET, SET_AUTO] = [0, 1, 2];
const [INT, STRING] = [1, 3];
const OPTION = { count: 0, mode: 2, depth: 3, resolution: 4, fault: 15 };
const TOKEN = 'sesame';

let server;
beforeAll(async () => {
  const runtime = new Runtime('test', { SCANTWIN_LOG_LEVEL: 'silent', SCANTWIN_TOKEN: TOKEN });
  const page = sharp({ create: { width: 50, height: 22, channels: 3, background: '#808080' } });
  const scanner = {
    image: { name: 'page', bytes: await page.png().toBuffer() },
    board: { board: { sensor: { activePixels: 256 }, optics: { illuminanceLux: 30_000 } } },
    openBoard: (options) => openLocalBoard(options, { yields: true }),
  };
  server = await serveSane(runtime, scanner, { port: 0, dataPort: 0 });
});
afterAll(() => server.close());

async function greet(versionCode = 0x01000003) {
  const socket = connect(Number(server.addresses.sane.split(':')[1]), '127.0.0.1');
  const reader = new WireReader(socket);
  /** Gives the first `count` words of the reply. */
  async function call(count, ...parts) {
    socket.write(Buffer.concat(parts));
    const reply = [];
    while (reply.length < count) reply.push(await reader.word());
    return reply;
  }
  const [status] = await call(2, words(INIT, versionCode), string());
  return { status, call, reader };
}

/** The handle is 0. The password is hashed as in 5.2.10: the salt comes last. */
async function open() {
  const { call, reader } = await greet();
  await call(2, word(OPEN), string(''));
  const resource = await reader.string();
  const digest = createHash('md5')
    .update(TOKEN + resource.split('$MD5$')[1])
    .digest('hex');
  const [, status] = await call(4, word(AUTHORIZE), string(resource), string('me'), string(`$MD5$${digest}`));
  expect(status).toBe(GOOD);
  async function control(option, action, value) {
    const given =
      value === undefined
        ? []
        : typeof value === 'number'
          ? [words(INT, 4), array([word(value)])]
          : [words(STRING, value.length, value.length), Buffer.from(value)];
    const [status, info, type] = await call(4, words(CONTROL, 0, option, action), ...given);
    const bytes = await reader.array(type === STRING ? 1 : 4);
    await reader.string();
    return { status, info, value: type === INT ? bytes.readInt32BE() : bytes.toString().split('\0')[0] };
  }
  return { call, control };
}

/** The bytes of a frame's records, and the status that follows them. */
async function frameFrom(socket) {
  const stream = await buffer(socket);
  let [at, bytes] = [0, 0];
  for (let length; (length = stream.readUInt32BE(at)) !== 0xffffffff; at += 4 + length) bytes += length;
  return { bytes, status: stream[at + 4] };
}

it.each([
  ['a later protocol', 0x01000004],
  ['SANE 2', 0x02000003],
])('refuses a client of %s', async (_, versionCode) => {
  expect((await greet(versionCode)).status).toBe(UNSUPPORTED);
});

it('tells an action that an option lacks from a value that is wrong, and rounds one that is near', async () => {
  const { control } = await open();
  expect((await control(OPTION.resolution, SET_AUTO)).status).toBe(UNSUPPORTED);
  expect((await control(OPTION.count, SET, 3)).status).toBe(UNSUPPORTED);
  expect((await control(OPTION.mode, SET, 'Lineart\0')).status).toBe(INVAL);
  // SANE_INFO_INEXACT and SANE_INFO_RELOAD_PARAMS
  expect(await control(OPTION.resolution, SET, 307)).toEqual({ status: GOOD, info: 1 | 4, value: 300 });
});

it('never cuts a text short', async () => {
  const { control } = await open();
  expect((await control(OPTION.fault, SET, 'dust count=3\0')).status).toBe(GOOD);
  expect((await control(OPTION.fault, SET, 'dust after=10'.padStart(256))).status).toBe(INVAL);
  expect((await control(OPTION.fault, GET, '\0'.repeat(5))).status).toBe(INVAL);
  expect((await control(OPTION.fault, GET, '\0'.repeat(256))).value).toBe('dust count=3');
});

it('is busy until a scan is cancelled, and then gives the frame that its parameters promise', async () => {
  const { call, control } = await open();
  const start = async () => connect((await call(4, words(START, 0)))[1], '127.0.0.1');
  const [, port] = await call(4, words(START, 0));
  expect((await control(OPTION.depth, SET, 16)).status).toBe(BUSY);
  expect((await call(4, words(START, 0)))[0]).toBe(BUSY);
  expect(port).toBe(Number(server.addresses.saneData.split(':')[1]));
  await call(1, words(CANCEL, 0));

  await control(OPTION.depth, SET, 16);
  await control(OPTION.resolution, SET, 150);
  // A quarter of 50 × 22 is 13 × 6, in one RGB frame of 2 bytes a sample.
  expect(await call(7, words(PARAMETERS, 0))).toEqual([GOOD, 1, 1, 13 * 3 * 2, 13, 6, 16]);
  expect(await frameFrom(await start())).toEqual({ bytes: 13 * 3 * 2 * 6, status: EOF });
});
