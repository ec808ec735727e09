import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { runProgram, scratchFolder } from '@scantwin/test-support';

const folder = scratchFolder();

async function nx(...args: string[]) {
  const { status, stdout, stderr } = await runProgram(process.execPath, ['tools/nx.mjs', ...args]);
  if (status !== 0) throw new Error(stdout + stderr);
  return stdout;
}

const tasksAfterChanging = async (file: string) =>
  Object.keys(
    JSON.parse(await nx('affected', '-t', 'test', `--files=${file}`, '--graph=stdout')).tasks.tasks,
  );

describe('the project graph', () => {
  let graph;
  beforeAll(async () => {
    const file = path.join(folder, 'graph.json');
    await nx('graph', `--file=${file}`);
    ({ graph } = JSON.parse(readFileSync(file, 'utf8')));
  });

  it('has edges for imports, and for the programs that the command starts', () => {
    const usedBy = (name: string) => graph.dependencies[name].map(({ target }) => target);
    expect(usedBy('board')).toEqual(expect.arrayContaining(['sensor', 'chips']));
    expect(usedBy('cli')).toEqual(expect.arrayContaining(['scan-api', 'dashboard']));
  });

  it("tags each project with its folder's layer", () => {
    for (const { data } of Object.values(graph.nodes)) {
      const [top, below] = data.root.split('/');
      const layer = { libs: below, apps: 'app' }[top] ?? top;
      expect([data.root, data.tags]).toEqual([data.root, [`layer:${layer}`]]);
    }
  });

  it("tests the core and the stages without the programs' build", () => {
    const tests = Object.values(graph.nodes)
      .filter(({ data }) => /^libs\/(core|stages)\//.test(data.root))
      .flatMap(({ data }) => data.targets.test ?? []);
    expect(tests.length).toBeGreaterThan(0);
    for (const { dependsOn } of tests) expect(dependsOn).not.toContain('cli:build');
  });
});

describe('affected tests', () => {
  it('are those above a changed stage, and not those below', async () => {
    const tasks = await tasksAfterChanging('libs/stages/sensor/src/index.ts');
    expect(tasks).toEqual(expect.arrayContaining(['conformance:test', 'cli:test']));
    expect(tasks).not.toContain('kernels:test');
  });

  it('leave out the projects above a changed test', async () => {
    const tasks = await tasksAfterChanging('libs/core/kernels/src/random.test.ts');
    expect(tasks).toContain('kernels:test');
    expect(tasks).not.toContain('conformance:test');
  });

  it('include a library whose tests start a changed program', async () => {
    const tasks = await tasksAfterChanging('apps/scan-worker/src/main.ts');
    expect(tasks).toContain('jobs:test');
    expect(tasks).not.toContain('conformance:test');
  });
});

it('refuses files that import each other, even for types alone', async () => {
  const check = () => runProgram(process.execPath, ['tools/check-cycles.mjs', folder]);
  writeFileSync(path.join(folder, 'index.ts'), "export * from './part';");
  writeFileSync(path.join(folder, 'part.ts'), "// import type { Whole } from '.';");
  expect((await check()).status).toBe(0);

  writeFileSync(path.join(folder, 'part.ts'), "import type { Whole } from '.';");
  expect(await check()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/index.ts\s+-> .*part.ts/),
  });
});
