import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { describeWith, scantwin, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';

// tools/hdl proves the modules themselves, in both simulators.

const cwd = scratchFolder();
const write = (name: string, text: string) => writeFileSync(path.join(cwd, name), text);

write('start.txt', 'write autoBlack 0\ninput ramp 0.1 0.9\nline 108\n');
/** An LM98501 whose RESET, once known, becomes unknown. It prints three words of its second line. */
write(
  'bench.v',
  `module bench;
    reg clock = 0, reset = 0;
    always #18.518 clock = !clock;
    wire [63:0] word;
    lm98501 #(.WORD_LEVEL(1)) afe (.CLK(clock), .CE(1'b1), .RESET(reset), .WORD_CLK(clock), .WORD(word));
    initial begin
      repeat (200) @(negedge clock);
      repeat (3) @(negedge clock) $display("word %h", word[9:0]);
      afe.load_page("page.png");
      reset = 1'bx;
      #100 $finish;
    end
  endmodule`,
);
const BENCH = ['sim', '--top', 'bench', '--before', 'start.txt', 'bench.v'];

describeWith('sim', 'iverilog gcc', 'iverilog -V && cc --version', () => {
  it('finds the chip, gives the same words across the services, and fails on a mistake when strict', async () => {
    const noise = { type: 'gaussian', mean: 128, sigma: 40 } as const;
    const create = { width: 5000, height: 8, channels: 3, background: 'white', noise } as const;
    await sharp({ create }).toFile(path.join(cwd, 'page.png'));
    const [local, remote] = await Promise.all(
      [['--strict'], ['--services']].map((flags) => scantwin([...BENCH, ...flags], { cwd })),
    );
    expect([local.status, remote.status]).toEqual([1, 0]);
    expect(local.stderr).toMatch(/error unknown-level: RESET has become unknown.*\[at 75\d\d\.\d+ ns\]/);
    expect(local.stdout).toMatch(/page-scaled: .* from 5000 × 8/);
    expect(new Set(local.stdout.match(/word \w+/g)).size).toBe(3);
    expect([remote.stdout, remote.stderr]).toEqual([local.stdout, local.stderr]);
  });

  it('does not park the carriage for --out if --before moves it', async () => {
    write('move.txt', 'move 10 100\n');
    write('empty.v', 'module bench; endmodule');
    const flags = ['--preset', 'flatbed', '--before', 'move.txt', '--out', 'moved', '--record', 'record.txt'];
    await scantwin(['sim', '--top', 'bench', 'empty.v', ...flags], { cwd });
    expect(/^move .*/m.exec(readFileSync(path.join(cwd, 'record.txt'), 'utf8'))[0]).toMatch(/^move 10 100\b/);
  });
});

describe('sim with no simulator', () => {
  it('names the package', async () => {
    const { status, stderr } = await scantwin(BENCH, { cwd, env: { PATH: cwd } });
    expect(status).toBe(2);
    expect(stderr).toContain('install iverilog');
  });
});

describe('sim with a file in the place of --build-dir', () => {
  it('calls that bad input', async () => {
    expect(await scantwin([...BENCH, '--build-dir', 'bench.v'], { cwd })).toMatchObject({
      status: 2,
      stderr: 'error: cannot build in bench.v: a file is in the way\n',
    });
  });
});

describe('sim on a board with two chips', () => {
  it('is refused before anything is compiled', async () => {
    const args = [...BENCH, '--chip', 'lm98722', '--preset', 'dual'];
    const { status, stderr } = await scantwin(args, { cwd, env: { PATH: cwd } });
    expect(status).toBe(2);
    expect(stderr).toContain('cannot use a board with 2 chips');
  });
});

describe('vectors --latency', () => {
  it("opens with the LM98501's 7 idle words", async () => {
    await scantwin(['vectors', 'start.txt', '--chip', 'lm98501', '--latency', '--out', 'late'], { cwd });
    const read = (name: string) => readFileSync(path.join(cwd, 'late', name), 'utf8');
    const numbers = (name: string) =>
      read(name)
        .trim()
        .split('\n')
        .map((hex) => parseInt(hex, 16));
    expect(read('vectors.vh')).toContain('localparam LATENCY_WORDS = 7;');
    expect(numbers('words.hex')).toEqual([0, 0, 0, 0, 0, 0, 0, ...numbers('pixels.hex')]);
  });
});
