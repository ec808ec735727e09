import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { scratchFolder, startServer, until } from '@scantwin/test-support';
import sharp from 'sharp';
import { statisticsOf } from './workbench/statistics';

const data = scratchFolder();
let server;
beforeAll(async () => {
  server = await startServer('serve', data);
});
afterAll(() => server.stop());

const send = (route, method = 'GET', body = undefined, signal = undefined) =>
  fetch(`${server.announced.api}/v1/${route}`, {
    method,
    signal,
    ...(Buffer.isBuffer(body) || body === undefined
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
  });
const call = async (...args) => (await send(...args)).json();

async function open(options) {
  const view = await call('boards', 'POST', options);
  expect(view.error).toBeUndefined();
  const route = `boards/${view.id}`;
  return {
    view,
    route,
    read: () => call(`${route}/readings`, 'POST'),
    run: (command, signal) => call(`${route}/commands`, 'POST', { command }, signal),
    load: (text, query = '') => call(`${route}/setup?name=my.txt${query}`, 'POST', Buffer.from(text)),
    script: async (format = 'console') => (await send(`${route}/setup?format=${format}`)).text(),
  };
}

it('measures the pixels that are asked for', () => {
  const lines = [
    [9, 1, 5],
    [9, 3, 7],
  ].map((row) => ({ periodPixels: 3, lanes: {}, codes: { R: Uint16Array.from(row) } }));
  // 1, 3, 5 and 7 have a variance of 5. Each pixel's two values have a sample variance of 2.
  expect(statisticsOf(lines, 1, 3)).toEqual({
    lines: 2,
    firstCode: 1,
    binCodes: 1,
    inputs: [
      {
        name: 'R',
        mean: 4,
        sigma: Math.sqrt(5),
        minimum: 1,
        maximum: 7,
        noise: Math.SQRT2,
        histogram: [1, 0, 1, 0, 1, 0, 1],
      },
    ],
  });
  expect(statisticsOf(lines, 3, 9).inputs).toEqual([]);
});

describe('a live board', () => {
  it('writes a whole register through its lock, logs the frames, and gives the gain', async () => {
    const { view, route, read } = await open({ ideal: true });
    expect(view.registers.find(({ address }) => address === '2:0x02')).toMatchObject({
      reset: 0x14,
      parts: expect.arrayContaining([{ field: 'ddacScaling', lsb: 4, width: 2, shift: 0 }]),
    });
    expect(await call(`${route}/registers/1:0x01`, 'PUT', { code: 187, unlock: true })).toEqual({
      diagnostics: [],
    });
    const { registers, fields, measures } = await read();
    // 180 / (277 − 187)
    expect([registers['1:0x01'], fields.lock, measures.redPga]).toEqual([187, 1, { value: 2, unit: 'gain' }]);
    await call(`${route}/registers/calibrationLines`, 'PUT', { code: 0x4d });
    const { frames } = await call(`${route}/frames`);
    expect(frames.at(-1)).toMatchObject({
      sdi: '0x014D',
      command: { isRead: false, address: '2:0x01', register: 'calibrationLines', data: 0x4d },
      findings: ['locked-write'],
    });
    expect((await call(`${route}/registers/lock`, 'PUT', { code: 1 })).error).toContain('is a field');
  });

  it("takes a board file, and shows the line's windows against its sensor's pixels", async () => {
    const boardFile =
      'version: 1\nchip: lm98620\nsensor: { dummyPixels: 30, blackPixels: 70, activePixels: 800 }';
    const { view, route, read, run } = await open({ chip: 'lm98722', preset: 'cis', ideal: true, boardFile });
    expect([view.chip, view.preset]).toEqual(['lm98620', 'default']);
    await run('timing clampFrom 33');
    await run('timing intervalPixels 120');
    await run('line 780');
    const { timing, inputs, picture } = await read();
    const [line] = timing.lines;
    expect(timing.lineSeconds).toBeCloseTo(780 / 35e6, 12);
    // Two outputs share the 800 pixels.
    expect(line.sensor).toEqual([
      { name: 'dummy', from: 0, to: 30 },
      { name: 'black', from: 30, to: 100 },
      { name: 'active', from: 100, to: 500 },
    ]);
    expect(line.windows[0]).toMatchObject({ name: 'clamp', from: 33 });
    expect(line.pins.find(({ name }) => name === 'SH').levels).toEqual([
      { from: -120, to: -90, level: 0 },
      { from: -90, to: -30, level: 1 },
      { from: -30, to: 660, level: 0 },
    ]);
    const [black, white] = await Promise.all(
      ['from=30&to=100', 'from=100&to=500'].map((pixels) => call(`${route}/statistics?${pixels}`)),
    );
    expect(white.inputs[0].minimum).toBeGreaterThan(4 * black.inputs[0].maximum);
    // Columns 64 and 320 of 640 are pixels 66 and 330 of 660. A 10-bit code has four times an 8-bit level.
    const lastRow = Buffer.from(picture.rgba, 'base64').subarray(-4 * 640);
    expect(lastRow[4 * 64]).toBeCloseTo(inputs[0].codes[66] / 4, -0.5);
    expect(lastRow[4 * 320]).toBeCloseTo(inputs[0].codes[330] / 4, -0.5);
    expect((await call('boards', 'POST', { boardFile: 'version: 1\nsensr: 1' })).error).toContain('line 2');
  });

  it('loads a list and a script, and says which line is at fault', async () => {
    const { route, read, load, script } = await open({ bringUp: false });
    expect((await call(`${route}/calibrations`, 'POST')).error).toContain('a calibration needs lines');
    expect((await read()).inputs).toEqual([]);
    expect(await load('page,address,value\n1,01,BB\n', '&radix=hex')).toMatchObject({ diagnostics: [] });
    expect((await read()).fields.redPga).toBe(0xbb);
    expect(await script('c')).toContain('{1, 0x01, 0xBB},');
    const { form, diagnostics } = await load('write lock 1\n\nwrite calibrationLines 9\n');
    expect(form).toBe('console script');
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ code: 'locked-write', field: 'calibrationLines', fileLine: 3 }),
    );
    expect((await load('write lock 0\ninput image /x.png\n')).error).toContain('my.txt, line 2');
    expect((await load('')).error).toBe('my.txt is empty');
  });

  it('reports a bad signal in every reading, until it is mended', async () => {
    const { read, run } = await open({ chip: 'lm98501', preset: 'mono' });
    const codes = async () => (await read()).diagnostics.map(({ code }) => code);
    const { gain0 } = (await read()).fields;
    await run('write gain0 255');
    expect([await codes(), await codes()]).toEqual([['white-clipped'], ['white-clipped']]);
    await run(`write gain0 ${gain0}`);
    expect(await codes()).toEqual([]);
  });

  it('scans with its registers, on a copy of itself', async () => {
    const { route, run, script } = await open({ chip: 'lm98501', preset: 'mono', ideal: true });
    const image = await sharp({ create: { width: 16, height: 8, channels: 3, background: '#fff' } })
      .png()
      .toBuffer();
    const rawWhite = async () => {
      const { id } = await call(`${route}/scans?name=white.png`, 'POST', image);
      await (await send(`jobs/${id}/events`)).text();
      return (await call(`jobs/${id}/pixel?x=8&y=4`)).raw[0].code;
    };
    const [before, record] = [await rawWhite(), await script()];
    expect(await script()).toBe(record);
    await run('write gain0 0');
    expect(await rawWhite()).toBeLessThan(0.8 * before);
  });

  it('shows and writes the chosen one of two chips, and hears both', async () => {
    const { view, route, read, run, script } = await open({ preset: 'dual', ideal: true });
    const calibrated = (await read()).fields.redPga;
    await run('chip 1');
    await call(`${route}/fields/redPga`, 'PUT', { code: 5, unlock: true });
    const slave = await read();
    expect([view.chips, slave.chip, slave.fields.master, slave.fields.redPga]).toEqual([2, 1, 0, 5]);
    expect(slave.inputs.map(({ name }) => name)).toEqual(['R', 'G', 'B', '1.R', '1.G', '1.B']);
    expect(slave.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(slave.waveform.inputs[0].ownShare).toBeCloseTo(1, 1);
    // The slave's CE is high, so it is device 1.
    expect(await script('c')).toContain('{1, 1, 0x01, 0x05},');
    await run('chip 0');
    expect((await read()).fields).toMatchObject({ master: 1, redPga: calibrated });
  });

  it('undoes a wait whose client has gone, and can be closed in one', async () => {
    // With the black loop running, every line is simulated: a day would take days.
    const { route, read, run, script } = await open({ chip: 'lm98501', preset: 'auto-black' });
    await run('write gain0 77');
    const isBusy = () =>
      send(route, 'GET', undefined, AbortSignal.timeout(300)).then(
        () => false,
        () => true,
      );
    const client = new AbortController();
    const waiting = run('wait 86400s', client.signal).catch(() => 'given up');
    await until('it waits', isBusy);
    client.abort();
    expect(await waiting).toBe('given up');
    expect((await read()).fields.gain0).toBe(77);
    expect(await script()).not.toContain('86400');

    const next = run('wait 86400s');
    await until('it waits again', isBusy);
    await send(route, 'DELETE');
    expect((await next).error).toContain('closed');
  });
});
