import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { checkTrace, parseTrace } from '.';

const check = async (text, options = {}) =>
  checkTrace(openLocalBoard(), parseTrace(text, 't', options), options);
const found = ({ diagnostics }, code) => diagnostics.find((entry) => entry.code === code);

describe('the same writes', () => {
  // Select page 1, and write 0xBB and 0x12 to its registers 1 and 0x10.
  const saleae = (words) =>
    [
      'name,type,start_time,duration,"mosi","miso"',
      ...words.flatMap((frame, n) => [
        `"SPI","enable",${n},2e-08,,`,
        ...frame.map((word) => `"SPI","result",${n},1e-06,${word},`),
        `"SPI","disable",${n},2e-08,,`,
      ]),
    ].join('\n');

  it.each([
    ['address and value', '0x1F,0x01\n0x01,0xBB\n0x10,0x12'],
    ['page, address and value', 'page,address,value\n1,0x01,0xBB\n1,0x10,0x12'],
    [
      'a title, blank rows and comments',
      'Scanner set-up, rev 2\n\nPAGE;ADDR;DATA;Note\n;;;\n1;01h;BBh;red gain\n# offsets\n1;10h;12h;"red; even" // low',
    ],
    [
      'columns in another order',
      'Name\tValue\tAddress\tPage\nred\t187\t1\t1\noffset\t0x12\t0x10\t1',
      { radix: 'dec' },
    ],
    ['Verilog and binary, with spaces', "5'h1F 8'd1\n0b1 8'b1011_1011\n5'h10   8'H12"],
    ['bare hexadecimal, known by its letters', '1F 01\n01 BB\n10 12'],
    ['a base in the heading', 'addr (dec),value (hex)\n31,1\n1,bb\n16,12'],
    ['a log with reads in it', 'op,addr,value\nW,0x1F,0x01\nR,0x02,0x00\nW,0x01,0xBB\nR,0x03,\nW,0x10,0x12'],
    ['a list with a column of colours', 'colour,addr,value\nW,0x1F,0x01\nR,0x01,0xBB\nG,0x10,0x12'],
    [
      'a C array in an include guard',
      '#ifndef T\n#define T\nint t[][2] = {\n{31, 1},\n{1, 0xBB},\n{16, 18}};\n#endif',
    ],
    ['whole frames', '0x1F01\n0x01BB\n1012h'],
    [
      'a C array',
      '#include <stdint.h>\nstruct w { int a, b; };\nconst struct w init[] = { /* {9, 9}, */\n {31, 1}, {0x01, 0xBBu}, // gain\n {.value = 18, .addr = 020},\n};',
    ],
    [
      "Saleae's table, 8-bit words",
      saleae([
        ['0x1F', '0x01'],
        ['0x01', '0xBB'],
        ['0x10', '0x12'],
      ]),
    ],
    ["Saleae's table, 16-bit words", saleae([['0x1F01'], ['0x01BB'], ['0x1012']])],
    [
      "Saleae's packets",
      'Time [s],Packet ID,MOSI,MISO\n0.1,0,0x1F,0x00\n0.2,0,0x01,0x00\n0.3,1,0x01,0x00\n0.4,1,0xBB,0x00\n0.5,2,0x10,0x00\n0.6,2,0x12,0x00',
    ],
    [
      "Saleae's 16-bit words, with no packets",
      'Time [s],Packet ID,MOSI,MISO\n0.1,,0x1F01,\n0.3,,0x01BB,\n0.5,,0x1012,',
    ],
    [
      'Saleae, saved with decimal commas',
      'Time [s];Packet ID;MOSI;MISO\n0,1;0;0x1F01;\n0,3;1;0x01BB;\n0,5;2;0x1012;',
    ],
    [
      'semicolons, with commas in the names',
      'name;addr;value\npage;0x1F;1\ngain,2;0x01;0xBB\noffset;0x10;0x12',
    ],
    ['sigrok', 'spi-1: 1F 01\nspi-1: 01 BB\nspi-1: 10 12\n'],
    ['sigrok, 16-bit words', 'spi-1: 1F01\nspi-1: 1BB\nspi-1: 1012\n'],
  ])('are recognised as %s', async (...[, text, options]) => {
    const { registers, frames, differences } = await check(text, options);
    expect([registers['1:0x01'], registers['1:0x10'], frames, differences]).toEqual([0xbb, 0x12, 3, []]);
  });
});

describe('a file that cannot be read for certain', () => {
  it.each([
    [
      '1,10\n2,20',
      't, line 1: "10" could be hexadecimal or decimal: say which with --radix hex or --radix dec',
    ],
    ['0x01,0x02\n0x03,0xZZ', 't, line 2: "0xZZ" is not a number'],
    ['0x01,0xZZ\n0x03,0x02', 't, line 1: "0xZZ" is not a number'],
    ['0x01,0x02\n0x03', 't, line 2: the value is missing'],
    ['0x01,0x02\n0x00,0x03,0x04', 't, line 2: "0x04" is one number more'],
    ['0x01,0x02\n\n0x20,0x00', 't, line 3: the address must be a whole number from 0 to 31'],
    ['{ {REG_GAIN, 0x10} }', '"REG_GAIN" is not a number'],
    ['Time [s],Packet ID,MOSI,MISO\n0.1,,0x1F,0x00', 'capture the enable line too'],
    ['Ox05,0x40\n0x00,0x23', 't, line 1: "Ox05" is not a number'],
    ['addr,value\n0x5G,0x4G\n0x00,0x23', 't, line 2: "0x5G" is not a number'],
    ['0x05 -> 0x40', 't, line 1: "->" is not a number'],
    ['input dc 0.3\nwrite 0:0x05 0x40', 'it is a console script'],
    ['nothing here', 't, line 1: there are no register writes in it'],
  ])('is refused: %j', async (text, message) => {
    await expect(check(text)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });
});

describe('check', () => {
  const start = '0,0x05,0x40\n3,0x00,0x0A\n0,0x00,0x23\n';

  it('gives the set-up in engineering terms', async () => {
    const report = await check(`0,0x02,0xC6\n1,0x02,0xBB\n1,0x04,0xC0\n${start}`);
    // A pixel-rate clock is 15 MHz at most; 10 + 4160 pixels; 180 / (277 − 187); 256 of 512 codes × 614 mV
    expect(report.setup).toMatchObject({
      running: true,
      pixelRateHz: 15e6,
      adcRateHz: 45e6,
      linePeriodPixels: 4170,
      gain: { G: 2 },
      offsetVolts: { R: 0.307 },
    });
    expect(report.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it('judges the clock if it is given', async () => {
    expect(found(await check(`0,0x02,0xC6\n${start}`, { clockHz: 45e6 }), 'clock-range')).toMatchObject({
      severity: 'error',
      line: 1,
    });
  });

  it.each([
    ['a write after the lock bit', `${start}# late\n1,0x01,0x70`, 'locked-write', 'error', 5],
    ['a test pattern left on', `0,0x06,0x01\n${start}`, 'test-pattern-on', 'warning', 1],
    ['outputs never enabled', '0,0x00,0x23', 'output-disabled', 'error', 1],
    ['half of Line Length', `2,0x0E,0x20\n${start}`, 'partial-write', 'warning', 1],
    ['a slave', '0,0x05,0x40\n0,0x00,0x21', 'no-line-trigger', 'warning', 2],
    ['no wait after a reset', `0,0x01,0x48\n${start}`, 'not-settled', 'error', 2],
    ['short frames in 25-clock mode', `0,0x01,0xC0\n${start}`, 'short-frame', 'error', 2],
    ['25-clock mode at the very end', '0,0x01,0xC1', 'short-frame', 'warning', 1],
    ['a read that was meant as a write', '0x0540\n0xA023', 'read-with-data', 'warning', 2],
  ])('puts %s on its line of the file', async (_, text, code, severity, line) => {
    expect(found(await check(text), code)).toMatchObject({ severity, line });
  });

  it('does not ask a trace for line timing', async () => {
    expect(found(await check('0,0x00,0x21'), 'no-line-trigger').advice).toContain(
      'does not show line timing',
    );
  });

  it('takes a wait, and longer frames', async () => {
    const report = await check(`0,0x01,0x48\nwait 50ms\n0,0x01,0xC0\n${start}`, { frameClocks: 32 });
    expect([found(report, 'not-settled'), found(report, 'short-frame'), report.setup.running]).toEqual([
      undefined,
      undefined,
      true,
    ]);
  });

  it('takes a wait from a comment in a C array, and says how to give one', async () => {
    const table = (comment) => `int t[][2] = {\n{0x01, 0x48}, ${comment}\n{0x05, 0x40}};`;
    for (const comment of ['/* wait 0.05s */', '// delay 50 ms'])
      expect(found(await check(table(comment)), 'not-settled')).toBeUndefined();
    for (const comment of ['/* wait 1ms */', '// do not wait 50ms'])
      expect(found(await check(table(comment)), 'not-settled')).toMatchObject({
        severity: 'error',
        advice: expect.stringContaining('/* wait 50ms */'),
      });
  });

  it('reads 0B10 as hexadecimal among such words, and as binary elsewhere', async () => {
    expect(parseTrace('1F01\n0B10', 't').steps[1]).toMatchObject({ value: 0x0b10n, bits: 16 });
    expect((await check('0x1F,01\n0x01,BB\n0x02,0b10')).registers['1:0x02']).toBe(2);
  });

  describe("compares the chip's answers with the twin's", () => {
    // Read 0x02 (0xC2), then 0x03 (0x82); each comes out during the next frame.
    const capture = (first, second) =>
      `Time [s],Packet ID,MOSI,MISO\n0,0,0x8200,0x0000\n1,1,0x8300,${first}\n2,2,0x8300,${second}`;

    it('when they agree', async () => {
      expect(await check(capture('0xC200', '0x8200'))).toMatchObject({ answersCompared: 2, differences: [] });
    });

    it('when the analyser saw them a bit late', async () => {
      const report = await check(capture('0x6100', '0x4100'));
      expect([report.differences, found(report, 'late-read-back').line]).toEqual([[], 3]);
    });

    it('when one differs', async () => {
      expect((await check(capture('0xC000', '0x8200'))).differences).toEqual([
        { line: 3, twin: 0xc2, captured: 0xc0 },
      ]);
    });
  });
});
