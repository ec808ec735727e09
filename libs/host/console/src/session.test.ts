import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { scratchFolder } from '@scantwin/test-support';
import { answerJson, checkScript, ConsoleSession } from '.';

const folder = scratchFolder();

async function run(script, options) {
  const session = new ConsoleSession(openLocalBoard({ ideal: true }), options);
  const answers = [];
  for (const line of script.split('\n')) answers.push(await session.execute(line, answers.length + 1));
  return answers.filter(Boolean).map((answer) => JSON.parse(answerJson(answer)));
}

describe('the console', () => {
  it('takes addresses, pages, names and every form of number', async () => {
    const answers = await run(`
      write 1:0x01 0b1011_1011  # a comment
      read 1
      read RED_PGA
      write lineLength 1000
      read 2:0x0D
      write sampling 0
      read mainConfig2`);
    expect(answers.map(({ value }) => value)).toEqual([undefined, 187, 187, undefined, 3, undefined, 0xc0]);
    expect(answers.every(({ ok, diagnostics }) => ok && diagnostics.length === 0)).toBe(true);
  });

  it("answers a raw frame with SDO, and with a mode 0 host's late reading of it", async () => {
    const [, answer] = await run('spi 16 0x8200\nspi 16 0x8200');
    expect(answer).toMatchObject({ sdo: '11000010zzzzzzzz', miso: 0xc200 >> 1 });
  });

  it('sends a frame many times, and refuses a count or digits that it cannot send', async () => {
    // The third frame reaches the chip with its lowest bit flipped.
    const answers = await run(`
      fault corrupt-frame after=2 bit=0 lasts=1
      frames 3 0000100000010101
      read 8
      frames 4097 01
      frames 1 012`);
    expect(answers.slice(2)).toMatchObject([
      { value: 0x14 },
      { ok: false, error: expect.stringContaining('from 1 to 4096') },
      { ok: false, error: expect.stringContaining('each 0 or 1') },
    ]);
  });

  it('captures lanes and codes', async () => {
    const answers = await run(
      'write 3:0 4\nwrite lineLength 100\nwrite 0:5 0x40\nwrite 0:0 0x23\ninput levels 0.3 600 mV\nwait 1 ms\ncapture 2',
    );
    const { lines } = answers.at(-1);
    expect(lines.map((line) => [line.periodPixels, line.lanes.TXOUT0.length, line.lanes.TXCLK[0]])).toEqual([
      [104, 312, 0b1100011],
      [104, 312, 0b1100011],
    ]);
    // 0.3 V and 0.6 V of 2.4 V × 65536
    expect(lines[1].codes.G).toEqual([...Array(64).fill(8192), ...Array(36).fill(16384)]);
  });

  it('expects of the last capture, when one with latency follows one to a file', async () => {
    const answers = await run(
      `write 3:0 4
      write lineLength 100
      write 0:5 0x40
      write 0:0 0x23
      input dc 0.3
      capture 3 raw.tiff
      capture 2 latency
      expect lines 2
      expect level G 0:64 8192 0`,
      { resolve: (file) => path.join(folder, file) },
    );
    expect(answers.filter(({ ok }) => !ok)).toEqual([]);
  });

  it('does not take the word "latency" for a file, where a script may name none', () => {
    expect(() => checkScript(['capture 2 latency'], 'mine', {})).not.toThrow();
    for (const line of ['capture 2 raw.tiff', 'save latency'])
      expect(() => checkScript([line], 'mine', {})).toThrow('commands that name a file are refused');
  });

  it.each([
    ['pin RESET 1', 'redPga'],
    ['pin RESET z', 'redPga'],
    ['pin RESET 0\npin RESET 1', 'mainConfig1'],
    ['pulse RESET', 'mainConfig1'],
  ])('follows the selected page through %j, for coverage', async (pins, register) => {
    // Page 1 is selected, and then address 1 is read. Only a reset goes back to page 0.
    const { coverage } = (await run(`spi 16 0x1F01\n${pins}\nspi 16 0x8100\ncoverage`)).at(-1);
    expect(coverage.registers.touched.filter((name) => name !== 'page')).toEqual([register]);
  });

  it('says why no lines come', async () => {
    const [answer] = await run('capture 1');
    expect(answer.lines).toEqual([]);
    expect(answer.diagnostics.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['not-running', 'output-disabled']),
    );
  });

  it.each([
    ['wirte 0 1', 'unknown command "wirte"; did you mean "write"?'],
    ['write redPgb 1', 'did you mean "redPga"'],
    ['write 0x20 1', 'the address must be a whole number from 0 to 31'],
    ['write 1 256', 'the value must be a whole number from 0 to 255'],
    ['write 1', 'usage: write REGISTER VALUE'],
    ['write 1 FF', 'the value must be a whole number'],
    ['write outputEnable true', 'outputEnable takes a code: 0 for false, 1 for true'],
    ['write triggerEdge falling', 'triggerEdge takes a code: 0 for rising, 1 for falling'],
    ['input chart twice', 'only "repeat" may follow'],
    ['spi 8 0x100', 'does not fit in 8 bits'],
    ['pin REST 0', 'did you mean "RESET"'],
    ['input whyte', 'did you mean "white"'],
    ['input', '"input" needs one of'],
    ['wait 50', 'a time needs its unit'],
    ['clock -1', 'the clock, in Hz, must be'],
    ['skip 1.5', 'must be a whole number'],
    ['input image page.png', 'commands that name a file are refused here'],
  ])('refuses %j with its line number, and goes on', async (line, message) => {
    const [bad, good] = await run(`# first\n${line}\nread 0:2`);
    expect(bad).toMatchObject({ ok: false, error: expect.stringMatching(/^line 2: /) });
    expect(bad.error).toContain(message);
    expect(good).toMatchObject({ ok: true, value: 0xc2 });
  });
});
