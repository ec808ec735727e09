import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { strToU8, zipSync } from 'fflate';
import { checkTrace, parseTrace } from '..';

const FRAMES = ['0001111100000001', '0000000110111011'];

/** Samples of select, clock and data. In mode 1, the data changes as the clock rises. */
const samplesOf = (frames, mode = 0) => [
  [1, 0, 0],
  ...frames.flatMap((frame) => [
    [0, 0, 0],
    ...[...frame].flatMap((bit) => [0, 1].map((half) => [0, half ^ mode, Number(bit)])),
    [1, 0, 0],
    [1, 0, 0],
  ]),
];
const SAMPLES = samplesOf(FRAMES);
const csv = (heading, samples = SAMPLES) =>
  `${heading}\n${samples.map((levels, n) => [n * 1e-6, ...levels].join()).join('\n')}`;
const vcd = (declarations, change) =>
  `$timescale\n 1us\n$end\n$scope module tb $end\n${declarations}\n$upscope $end\n$enddefinitions $end\n${SAMPLES.map((levels, n) => `#${n}\n${change(levels)}`).join('\n')}`;
const wires = (...names) => names.map((name, n) => `$var wire 1 ${'#$%&'[n]} ${name} $end`).join('\n');
const scalars = (levels) => levels.map((level, n) => `${level}${'#$%'[n]}`).join(' ');
const packed = Uint8Array.from(SAMPLES.flatMap(([cs, clock, data]) => [cs | (clock << 1), data << 1]));
const session = zipSync({
  metadata: strToU8(
    '[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nprobe1=D0\nprobe2=D1\nprobe10=D9\nunitsize=2\n',
  ),
  'logic-1-2': packed.subarray(40),
  'logic-1-1': packed.subarray(0, 40),
});
const NUMBERED = { cs: '0', sclk: '1', mosi: '2' };

describe('raw pins', () => {
  it.each([
    ["Saleae's CSV", csv('Time [s],Enable,Clock,MOSI')],
    ['numbered channels', csv('Time[s], Channel 0, Channel 1, Channel 2'), NUMBERED],
    [
      "sigrok's CSV",
      `; Channels (3/8): CS#, SCK, SDI\n; Samplerate: 1 MHz\nlogic,logic,logic\n${SAMPLES.join('\n')}`,
    ],
    ["a bench's VCD, beside its own clock", vcd(wires('afe_cs_n', 'afe_sclk', 'afe_mosi', 'clk'), scalars)],
    [
      'the bits of a vector',
      vcd('$var reg 3 ! bus [2:0] $end', (levels) => `b${levels.join('').replace(/^0+(?=.)/, '')} !`),
      { cs: 'bus[2]', sclk: 'tb.bus[1]', mosi: 'bus[0]' },
    ],
    ['a session in two parts', session, { ...NUMBERED, mosi: 'D9' }],
  ])('are read from %s', (...[, contents, options]) => {
    // 35 samples from one fall of the select to the next
    expect(parseTrace(contents, 't', options).steps).toMatchObject([
      { sdi: FRAMES[0] },
      { seconds: expect.closeTo(35e-6, 9) },
      { sdi: FRAMES[1] },
    ]);
  });

  it.each([
    [
      'channels with no usual name',
      csv('Time,D0,D1,D2'),
      /line 1: .*SCLK, among D0, D1, D2.*--sclk.*CSV of levels/,
    ],
    [
      'two selects',
      vcd(wires('afe_cs', 'sclk', 'mosi', 'motor_cs'), scalars),
      /tb.afe_cs, tb.motor_cs.*--cs.*VCD/,
    ],
    ['SPI mode 1', csv('Time,CS,CLK,MOSI', samplesOf(FRAMES, 1)), /SDI changes at the rising edges/],
    [
      'a select that is active high',
      csv(
        'Time,CS,CLK,MOSI',
        SAMPLES.map(([cs, ...rest]) => [1 - cs, ...rest]),
      ),
      /active low/,
    ],
    [
      'a last frame that never ends',
      csv('Time,CS,CLK,MOSI', SAMPLES.slice(0, -2)),
      /line 38: SEN falls here and never rises/,
    ],
    [
      'data that is not driven',
      vcd(wires('cs', 'sclk', 'mosi'), ([cs, clock]) => scalars([cs, clock, 'x'])),
      /SDI is x/,
    ],
    ['a session that is cut short', session.subarray(0, 200), /damaged/],
    ['another archive', zipSync({ 'meta.json': strToU8('{}') }), /Saleae session.*export/],
  ])('are refused with %s', (_, contents, message) => {
    expect(() => parseTrace(contents, 't')).toThrow(message);
  });

  it('leave out the frames that the capture cuts, and say so', () => {
    const { steps, notes } = parseTrace(
      csv('Time,CS,CLK,MOSI', samplesOf([...FRAMES, FRAMES[0]]).slice(9, -9)),
      't',
    );
    expect([steps, notes.length]).toEqual([[expect.objectContaining({ sdi: FRAMES[1] })], 2]);
  });

  it('include RESET', async () => {
    const gainAfter = async (level) => {
      const samples = [...SAMPLES.map((levels) => [...levels, 1]), [1, 0, 0, level], [1, 0, 0, 1]];
      const { registers } = await checkTrace(
        openLocalBoard(),
        parseTrace(csv('Time,SEN,SCLK,SDI,RESET', samples), 't'),
      );
      return registers['1:0x01'];
    };
    expect([await gainAfter(1), await gainAfter(0)]).toEqual([0xbb, 0x61]);
  });
});
