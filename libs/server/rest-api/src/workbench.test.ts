import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { chipNames } from '@scantwin/chips';
import { scantwin, scratchFolder, startServer } from '@scantwin/test-support';
import sharp from 'sharp';

const data = scratchFolder();
let server;
beforeAll(async () => {
  server = await startServer('serve', data);
});
afterAll(() => server.stop());

const send = (route, method = 'GET', body = undefined, to = server) =>
  fetch(`${to.announced.api}/v1/${route}`, {
    method,
    ...(Buffer.isBuffer(body)
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
  });
const call = async (...args) => (await send(...args)).json();
const bytesOf = async (route) => Buffer.from(await (await send(route)).arrayBuffer());
const mean = (codes) => codes.reduce((sum, code) => sum + code, 0) / codes.length;

describe('live boards', () => {
  it('name the content type that a request lacks', async () => {
    expect((await call('boards', 'POST', Buffer.from('{}'))).error).toContain('application/json');
  });

  it.each(chipNames)('calibrates an %s, and exports a set-up that replays', async (chip) => {
    const { id, bits, calibration, fields } = await call('boards', 'POST', { chip, ideal: true });
    expect(calibration.inputs[0].white.at(-1)).toBeGreaterThan(
      calibration.inputs[0].black.at(-1) + 2 ** bits / 4,
    );
    const reading = await call(`boards/${id}/readings`, 'POST');
    expect(
      [...calibration.diagnostics, ...reading.diagnostics].filter(({ severity }) => severity === 'error'),
    ).toEqual([]);
    expect(Object.keys(reading.fields).sort()).toEqual(fields.map(({ name }) => name).sort());
    expect(reading.waveform.clocks.length).toBeGreaterThan(0);
    expect(reading.waveform.inputs[0].ownShare).toBeCloseTo(1, 1);

    const script = `${await bytesOf(`boards/${id}/setup`)}capture 6\n`;
    const run = await scantwin(['run', '-', '--chip', chip, '--ideal', '--json', '--strict'], {
      input: script,
    });
    expect(run.status).toBe(0);
    const [{ name, codes }] = reading.inputs;
    expect(JSON.parse(run.stdout.trim().split('\n').at(-1)).lines[5].codes[name]).toEqual(codes);
  });

  it('writes a locked field only if asked to unlock, and puts the write in the C table', async () => {
    const { id } = await call('boards', 'POST', {});
    const set = (unlock) => call(`boards/${id}/fields/calibrationLines`, 'PUT', { code: 77, unlock });
    expect((await set(false)).diagnostics.map(({ code }) => code)).toEqual(['locked-write']);
    expect((await set(true)).diagnostics).toEqual([]);
    expect((await call(`boards/${id}/readings`, 'POST')).fields).toMatchObject({
      calibrationLines: 77,
      lock: 1,
    });
    const file = path.join(data, 'setup.c');
    writeFileSync(file, await bytesOf(`boards/${id}/setup?format=c`));
    const { stdout } = await scantwin(['check', file, '--json']);
    expect(String(await bytesOf(`boards/${id}/setup?format=c`))).toContain(
      '{0, 0x00, 0x22},\n  {2, 0x01, 0x4D},\n  {0, 0x00, 0x23},\n};',
    );
    expect(JSON.parse(stdout).diagnostics.map(({ code }) => code)).toContain('locked-write');
  });

  it("moves the waveform's edge with the host's timing, and the picture with it", async () => {
    const { id } = await call('boards', 'POST', { chip: 'lm98501' });
    const before = await call(`boards/${id}/readings`, 'POST');
    await call(`boards/${id}/commands`, 'POST', { command: 'timing shiftEdge 0.99' });
    const after = await call(`boards/${id}/readings`, 'POST');
    expect(after.waveform.clocks).not.toEqual(before.waveform.clocks);
    expect(after.waveform.inputs[0].ownShare).toBeLessThan(0.5);
    expect(mean(after.inputs[0].codes)).toBeLessThan(mean(before.inputs[0].codes) / 2);
  });

  it('refuses files and bad input', async () => {
    const { id } = await call('boards', 'POST', { chip: 'lm98501' });
    for (const verb of ['input image', 'save', 'restore']) {
      const response = await send(`boards/${id}/commands`, 'POST', {
        command: `${verb} ${path.join(data, 'x')}`,
      });
      expect([response.status, (await response.json()).error]).toEqual([
        400,
        'commands that name a file are refused here',
      ]);
    }
    expect((await call('boards', 'POST', { board: 'x.yaml' })).error).toContain('unknown key "board"');
    expect((await call(`boards/${id}/fields/nope`, 'PUT', { code: 1 })).error).toContain('nope');
  });

  it('takes its limits from the settings', async () => {
    const small = await startServer('serve', path.join(data, 'small'), {
      SCANTWIN_MAX_LIVE_BOARDS: '1',
      SCANTWIN_IDLE_SECONDS: '3600',
    });
    try {
      const open = () => send('boards', 'POST', { chip: 'lm98501' }, small);
      const both = await Promise.all([open(), open()]);
      expect(both.map(({ status }) => status).sort()).toEqual([201, 429]);
      const { id } = await both.find(({ ok }) => ok).json();
      await send(`boards/${id}`, 'DELETE', undefined, small);
      const gone = await send(`boards/${id}/readings`, 'POST', undefined, small);
      expect([gone.status, (await gone.json()).error]).toEqual([
        404,
        expect.stringContaining('after 3600 s'),
      ]);
      expect((await open()).status).toBe(201);
    } finally {
      await small.stop();
    }
  });
});

describe('regions of a scan', () => {
  const boards = [...chipNames.map((chip) => `chip=${chip}`), 'preset=cis'];
  it.each(boards)("line up the page with raw.tiff's codes, for %s", async (query) => {
    // Black, with a white square from (20, 10) to (23, 13).
    const pixels = Buffer.alloc(41 * 30).map((_, at) =>
      at % 41 >= 20 && at % 41 < 24 && at >= 410 && at < 574 ? 255 : 0,
    );
    const tiff = await sharp(pixels, { raw: { width: 41, height: 30, channels: 1 } })
      .tiff({ compression: 'none' })
      .toBuffer();
    const { id, error } = await call(`jobs?ideal=true&${query}`, 'POST', tiff);
    expect(error).toBeUndefined();
    await bytesOf(`jobs/${id}/events`);
    const file = sharp(await bytesOf(`jobs/${id}/files/raw.tiff`));
    const { space, width, channels } = await file.metadata();
    const codes = await file.toColourspace(space).raw({ depth: 'ushort' }).toBuffer();
    const at = (x, y) => call(`jobs/${id}/pixel?x=${x}&y=${y}`);
    const [corner, left, above] = [await at(20, 10), await at(19, 10), await at(20, 9)];
    expect([corner.page, left.page]).toEqual([
      [255, 255, 255],
      [0, 0, 0],
    ]);
    corner.raw.forEach(({ code, column, row, channel }, index) => {
      expect(code).toBe(codes.readUInt16LE(2 * ((row * width + column) * channels + channel)));
      expect(code).toBeGreaterThan(2 * Math.max(left.raw[index].code, above.raw[index].code));
    });
    const region = `jobs/${id}/region?layer=page&x=18&y=10&height=1&step=2`;
    expect([
      ...(await sharp(await bytesOf(`${region}&width=8`))
        .extractChannel(0)
        .raw()
        .toBuffer()),
    ]).toEqual([0, 255, 255, 0]);
    expect((await call(`${region}&width=24`)).error).toContain('x + width');
  });
});
