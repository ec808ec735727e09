import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { scantwin, scratchFolder, startServer, until } from '@scantwin/test-support';

const SAMPLES = 'tools/compat/samples';
const scratch = scratchFolder();

describe.each(readdirSync(SAMPLES))('what version %s stored', (version) => {
  const cwd = path.join(scratch, version);
  cpSync(path.join(SAMPLES, version), cwd, { recursive: true });
  const bytes = (...parts) => readFileSync(path.join(cwd, ...parts));
  const json = (...parts) => JSON.parse(bytes(...parts).toString());

  it.each(readdirSync(cwd).filter((name) => name.endsWith('.snapshot')))(
    '%s is restored whole',
    async (name) => {
      const [chip, preset = 'default'] = path.parse(name).name.split('.');
      const { status } = await scantwin(['run', '-', '--chip', chip, '--preset', preset], {
        cwd,
        input: `restore ${name}\nsave again.json`,
      });
      const { contents, page } = json(name);
      expect(page).toBeDefined();
      expect([status, json('again.json')]).toMatchObject([0, { contents, page }]);
    },
  );

  it('a board file scans', async () => {
    const { stdout } = await scantwin(['scan', 'page.png', '--board', 'board.yaml', '--json'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ sensor: 'sample-ccd', width: 8 });
  });

  it('a recording replays, and touches what it did then', async () => {
    const { status } = await scantwin(['run', 'recording.txt', '--coverage', 'now.json'], { cwd });
    expect([status, json('now.json')]).toMatchObject([0, json('coverage.json')]);
  });

  it('a job is served with its files, and runs if it had not ended', async () => {
    const [id] = readdirSync(path.join(cwd, 'data/jobs'));
    const folder = `data/jobs/${id}`;
    const { files, state } = json(folder, 'end/outcome.json');
    const report = json(folder, 'end/report.json');
    const serve = async (check) => {
      const server = await startServer('serve', path.join(cwd, 'data'));
      await check((route = '') => fetch(`${server.announced.api}/v1/jobs/${id}${route}`)).finally(() =>
        server.stop(),
      );
    };
    await serve(async (get) => {
      expect(await (await get()).json()).toMatchObject({
        id,
        state,
        createdAt: json(folder, 'job.json').createdAt,
      });
      for (const name of files)
        expect(
          Buffer.from(await (await get(`/files/${name}`)).arrayBuffer()).equals(bytes(folder, 'end', name)),
        ).toBe(true);
    });
    rmSync(path.join(cwd, folder, 'end'), { recursive: true });
    await serve(async (get) => {
      await until('the job has run', async () => (await (await get()).json()).state === 'completed');
      const { chip, sensor, seed, width, height } = report;
      expect(await (await get('/files/report.json')).json()).toMatchObject({
        chip,
        sensor,
        seed,
        width,
        height,
        diagnostics: expect.arrayContaining([expect.objectContaining({ code: 'fault-fired' })]),
      });
    });
  });
});
