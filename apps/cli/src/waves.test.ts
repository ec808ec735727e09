import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { describeWith, runProgram, scantwin, scratchFolder } from '@scantwin/test-support';
import { checkTrace, parseTrace } from '@scantwin/traces';

const cwd = scratchFolder();
// A 10 MHz pixel of 100 ns. SH1 is high for 6 pixels after 2; PHIA1 is high for the first 14 of 42 points.
const script = `
  clock 30e6
  input dc 0
  write 3:0 2
  write 3:1 6
  write 5:1 0x01
  write 6:0 0x03
  write 6:1 0xFF
  write 6:2 0xF0
  write 8:0 0x40
  write 8:4 0x40
  write 0:6 0x03
  write 0:5 0x40
  write 0:0 0x23
  skip 1
  capture 1`;
const FRAMES = 22;

/** Each wire's changes, in nanoseconds. */
function wires(file) {
  const text = readFileSync(path.join(cwd, file), 'utf8');
  const names = new Map([...text.matchAll(/\$var wire 1 (\S+) (\S+)/g)].map(([, id, name]) => [id, name]));
  const changes = Object.fromEntries([...names.values()].map((name) => [name, []]));
  let ns = 0;
  for (const line of text.split('$enddefinitions $end\n')[1].trim().split('\n')) {
    if (line[0] === '#') ns = Number(line.slice(1)) / 10;
    else changes[names.get(line.slice(1))].push({ ns, level: line[0] });
  }
  return changes;
}

beforeAll(() => scantwin(['waves', '-', '--out', 'a.vcd', '--pixels', '0:20'], { cwd, input: script }));

describe('waves', () => {
  it('draws the sensor clocks, CLAMP and SAMPLE where the registers put them', () => {
    const { SH1, PHIA1, CLAMP_R, SAMPLE_R } = wires('a.vcd');
    const pulse = (wire) =>
      wire
        .slice(wire.findIndex(({ level }) => level === '1'))
        .slice(0, 2)
        .map(({ ns }) => ns);
    const start = pulse(CLAMP_R)[0];
    const expected = [
      [SH1, 200, 800],
      [PHIA1, 800, 800 + 1400 / 42],
      [CLAMP_R, 0, 1600 / 42],
      [SAMPLE_R, 2200 / 42, 3800 / 42],
    ];
    for (const [wire, rise, fall] of expected)
      expect(pulse(wire).map((ns) => ns - start)).toEqual([expect.closeTo(rise, 0), expect.closeTo(fall, 0)]);
  });

  it("draws the link's bits, 24 ADC clocks late", () => {
    const all = wires('a.vcd');
    const start = all.CLAMP_R.find(({ level }) => level === '1').ns + 24 * (100 / 3);
    const slots = (name) =>
      Array.from(
        { length: 7 },
        (_, slot) => all[name].findLast(({ ns }) => ns <= start + ((slot + 0.5) * 100) / 21).level,
      ).join('');
    // Beginning of line (10000), then 0xAA55.
    expect(['TXOUT2', 'TXOUT1', 'TXOUT0'].map(slots).join('')).toBe('10000' + '1010101001010101');
    expect(slots('TXCLK')).toBe('1100011');
  });

  it('writes nothing after a bad line', async () => {
    expect(await scantwin(['waves', '-', '--out', 'b.vcd'], { cwd, input: 'wrte 1 1' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('line 1'),
    });
    expect(() => readFileSync(path.join(cwd, 'b.vcd'))).toThrow('ENOENT');
  });
});

describeWith("sigrok's SPI decoder", 'sigrok-cli', 'sigrok-cli --version', () => {
  it('recovers the frames, and check reads its output', async () => {
    const { stdout } = await runProgram(
      'sigrok-cli',
      '-I vcd -i a.vcd -P spi:clk=SCLK:mosi=SDI:miso=SDO:cs=SEN -A spi=mosi-transfer'.split(' '),
      { cwd },
    );
    const lines = stdout.trim().split('\n');
    expect([lines.length, lines[0], lines[1], lines.at(-1)]).toEqual([
      FRAMES,
      'spi-1: 1F 03',
      'spi-1: 00 02',
      'spi-1: 00 23',
    ]);
    writeFileSync(path.join(cwd, 'sigrok.txt'), stdout);
    const report = JSON.parse((await scantwin(['check', 'sigrok.txt', '--json'], { cwd })).stdout);
    expect(report).toMatchObject({
      format: 'sigrok',
      frames: FRAMES,
      setup: { shIntervalPixels: 8 },
      registers: { '6:0x02': 0xf0 },
    });
  });

  it.each([
    ['VCD', 'a.vcd', ''],
    ['sigrok session', 'a.sr', '-O srzip'],
    ['CSV of levels', 'a.csv', '-O csv'],
    ['sigrok', 'both.txt', '-P spi:clk=SCLK:mosi=SDI:miso=SDO:cs=SEN -A spi=mosi-transfer:miso-transfer'],
  ])('makes the round trip through the form %s', async (form, file, flags) => {
    const command = `sigrok-cli -I vcd:downsample=50 -i a.vcd ${flags} ${form === 'sigrok' ? '>' : '-o'} ${file}`;
    if (flags) await runProgram('sh', ['-c', command], { cwd });
    const trace = parseTrace(readFileSync(path.join(cwd, file)), file);
    const report = await checkTrace(openLocalBoard(), trace);
    expect(report).toMatchObject({
      read: { form, frames: FRAMES },
      registers: { '3:0x01': 6, '6:0x02': 0xf0, '0:0x00': 0x23 },
      differences: [],
    });
    expect(report.answersCompared).toBeGreaterThan(0);
  });
});

describeWith("GTKWave's reader", 'gtkwave', 'command -v vcd2fst', () => {
  it('keeps every wire and change', async () => {
    expect((await runProgram('vcd2fst', ['a.vcd', 'a.fst'], { cwd })).status).toBe(0);
    const { stdout } = await runProgram('fst2vcd', ['a.fst'], { cwd });
    writeFileSync(path.join(cwd, 'again.vcd'), stdout.replace(/^\$(dumpvars|end)\n/gm, ''));
    expect(wires('again.vcd')).toEqual(wires('a.vcd'));
  });
});
