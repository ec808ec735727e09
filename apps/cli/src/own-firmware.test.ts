import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { psnr } from '@scantwin/images';
import { Peer } from '@scantwin/rpc';
import {
  describeWith,
  photograph,
  runProgram,
  scantwin,
  scratchFolder,
  startServer,
} from '@scantwin/test-support';

const scratch = scratchFolder();
const at = (name) => path.join(scratch, name);
const fileWith = (name, contents) => (writeFileSync(at(name), contents), at(name));
const photo = fileWith('photo.png', await photograph());

describe('scan', () => {
  it('refuses a bad set-up file, and leaves no files', async () => {
    const setup = fileWith('bad.txt', 'write 0:0x02 0xC2\nwrite 0:0x03 0x102\n');
    const { status, stderr } = await scantwin(['scan', photo, '--setup', setup, '--out', at('none')]);
    expect([status, existsSync(at('none'))]).toEqual([2, false]);
    expect(stderr).toContain('bad.txt, line 2: the value must be');
  });

  it('says in its summary that a scan is ruined, and what its user can change', async () => {
    const board = fileWith('bright.yaml', 'version: 1\noptics: { illuminanceLux: 20000 }');
    const { status, stdout } = await scantwin(['scan', photo, '--board', board, '--out', at('bright')]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/do not trust its picture: .*sensor-saturated.*\nUse less light/);
  });
});

const C_HOST = `#include <stdio.h>
#include "scantwin.h"
#define MUST(call) if ((call) < 0) return fputs(scantwin_error(twin), stderr), 1
static uint32_t words[1 << 19];
int main(int count, char **given) {
  scantwin *twin = scantwin_open(NULL, NULL);
  scantwin_words shape;
  uint64_t value;
  MUST(scantwin_command(twin, "write 1:0x01 0x5A %20000s", "# a long line"));
  MUST(scantwin_query(twin, &value, "read %s", "1:0x01"));
  MUST(scantwin_bring_up(twin));
  MUST(scantwin_command(twin, "capture 1 binary"));
  MUST(scantwin_scan(twin, given[1], given[2]));
  MUST(scantwin_load_image(twin, given[1]));
  printf("%s", scantwin_answer(twin));
  MUST(scantwin_read_words(twin, 2, words, sizeof words / sizeof *words, &shape));
  printf("%d %zu %s %zu\\n", (int)value, shape.lines, shape.names[shape.lanes - 1], scantwin_mistakes(twin));
  for (size_t n = 0; n < shape.words; n++) printf("%s%u", n ? "," : "", words[(shape.lanes - 1) * shape.words + n]);
  scantwin_load_image(twin, "missing.png");
  printf("\\n%s", scantwin_error(twin));
  return count != 3;
}`;

describe('through a server', () => {
  let server;
  beforeAll(async () => void (server = await startServer('serve', at('data'))));
  afterAll(() => server.stop());

  describeWith('the C client', 'gcc libc6-dev', 'cc --version', () => {
    it('brings a board up, scans, loads an image, and reads values and lane words', async () => {
      const flags = ['-std=c99', '-Wall', '-Wextra', '-Werror', '-pedantic', '-Ic', '-o', at('host')];
      expect(await runProgram('cc', [...flags, fileWith('host.c', C_HOST), 'c/scantwin.c'])).toMatchObject({
        stderr: '',
      });
      const env = { SCANTWIN_CONSOLE_ADDRESS: server.announced.console };
      const { stdout, stderr } = await runProgram(at('host'), [photo, at('c')], { env });
      const [answer, facts, words, error] = stdout.split('\n');
      expect(stderr).toBe('');
      expect(await psnr(at('c/scan.png'), photo)).toBeGreaterThan(36);
      expect(JSON.parse(readFileSync(at('c/report.json'), 'utf8'))).toMatchObject({ width: 96, height: 40 });
      expect(JSON.parse(answer)).toMatchObject({ width: 96, height: 40 });
      expect(error).toBe('cannot read missing.png: No such file or directory');

      const input = `write 1:0x01 0x5A\nbring-up\nskip 1\nscan ${photo}\ninput image ${photo}\ncapture 2\n`;
      const script = await scantwin(['run', '-', '--json'], { input });
      const [name, lane] = Object.entries(
        JSON.parse(script.stdout.trim().split('\n').at(-1)).lines[0].lanes,
      ).at(-1);
      expect([facts, words]).toEqual([`90 2 ${name} 0`, lane.join()]);
    });
  });

  it('gRPC has bring-up as an action', async () => {
    const frontEnd = new Peer('FrontEndService', { name: 'front end', address: server.announced.frontEnd });
    try {
      const { boardId } = await frontEnd.call('OpenBoard', {});
      const read = { read: { page: 0, address: 0 } };
      const { outcomes } = await frontEnd.call('Perform', {
        boardId,
        actions: [read, { bringUp: {} }, read],
      });
      // Bit 0 locks the registers, and starts the chip.
      expect([outcomes.length, outcomes[0].value & 1, outcomes[2].value & 1]).toEqual([3, 0, 1]);
      expect(outcomes[1].diagnostics.filter(({ severity }) => /error/i.test(severity))).toEqual([]);
    } finally {
      frontEnd.close();
    }
  });

  it('a job takes a set-up file, longer than a URL can be', async () => {
    const setup = fileWith('long.txt', `${'# µ\n'.repeat(8000)}bring-up\nwrite redPga 0\n`);
    const flags = ['--api', server.announced.api, '--setup', setup, '--out', at('job')];
    expect(await scantwin(['jobs', 'submit', photo, ...flags])).toMatchObject({ status: 0 });
    expect(await psnr(at('job/scan.png'), photo)).toBeGreaterThan(36);
    expect(JSON.parse(readFileSync(at('job/report.json'), 'utf8')).diagnostics).toContainEqual(
      expect.objectContaining({ code: 'locked-write' }),
    );
  });

  it.each([
    ['wirte 0 1\nwrite 0 1', 'unknown command "wirte"'],
    [`input image ${photo}`, 'commands that name a file are refused'],
  ])('the API refuses the set-up %j', async (setup, reason) => {
    const url = `${server.announced.api}/v1/jobs?${new URLSearchParams({ setup })}`;
    const response = await fetch(url, { method: 'POST', body: readFileSync(photo) });
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringContaining(reason)]);
  });
});
