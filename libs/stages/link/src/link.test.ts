import { describe, expect, it } from '@jest/globals';
import { workspace } from '@scantwin/kernels';
import { HIGH, laneValues, lfsrSequence, LOW, receive } from '.';
import { format, ROWS, send } from './test-fixture';

const hex = (values) => Array.from(values, (value) => value.toString(16)).join(' ');
/** The fixture's lanes lie side by side in the word's own order. */
const words = (settings, lines?) => hex(send(settings, lines).planes[0]);
const received = (block, believed?) =>
  receive(block, workspace(), believed).map(({ codes }) => codes.map((row) => [...row]));
const readout = ROWS.map((row) => row.slice(1));
/** x⁴ + x³ + 1. The new top bit is bit 0 XOR bit 1: 1001, 1100, 0110, 1011, 0101, 1010. */
const lfsr = { bits: 4, taps: 0b11, seed: 9, stepsPerWord: 1 };

describe('lanes', () => {
  it('carry the inputs in turn, first slot highest', () => {
    const lanes = laneValues(send(), 2, 6);
    expect([lanes.HIGH, lanes.LOW, lanes.CLOCK].map(hex)).toEqual(['1 a 3 c', '2 b 4 d', 'c c c c']);
  });

  it('take bits in any order, among fixed ones', () => {
    const lanes = [{ name: 'X', slots: [0, 1, HIGH, 4, LOW], pins: 1 }];
    // 0x12 gives 0 1 1 1 0, and 0xab gives 1 1 1 0 0.
    expect([...laneValues(send({ format: format({ lanes }) }), 2, 4).X]).toEqual([0b01110, 0b11100]);
  });

  it('go on into a second plane', () => {
    const lane = (name, top) => ({ name, pins: 1, slots: Array.from({ length: 20 }, (_, n) => top - n) });
    const streams = [
      { rows: [0], lowBit: 4, mask: 0xf0 },
      { rows: [1], lowBit: 32, mask: 0xff },
    ];
    const block = send({
      format: format({ wordsPerPixel: 1, streams, lanes: [lane('X', 19), lane('Y', 39)] }),
    });
    expect(Object.values(laneValues(block, 1, 2)).map(hex)).toEqual(['100', 'ab000']);
    expect(received(block)).toEqual([[[0x10, 0x30, 0x50], readout[1]]]);
  });
});

describe('words', () => {
  const tags = ({ scanLine }) => [
    { fromWord: 0, words: [scanLine ? 0x300 : 0x100] },
    { fromWord: 2, words: [0, 0, 0x200] },
  ];

  it.each([
    ['tags that repeat', { tags }, '100 100 12 ab 234 cd 56 2ef'],
    ["tags that lead, with the next line's first", { tags, tagLeadWords: 1 }, '100 0 12 2ab 34 cd 256 3ef'],
    // The codes have 2, 5, 3, 5, 4 and 7 bits set.
    ['even parity', { parity: { bits: 0x100, over: 0xff } }, '0 0 12 1ab 134 1cd 56 1ef'],
    [
      'a pattern in place of codes',
      { codePattern: (row, _, channel) => channel && row.fill(7) },
      '0 7 12 7 34 7 56 7',
    ],
    [
      'a pattern in place of words',
      { wordPattern: () => [{ fromWord: 0, words: [1, 2, 3] }] },
      '1 2 3 1 2 3 1 2',
    ],
    ['a word lost', { slipWords: () => 1 }, '0 0 ab 34 cd 56 ef ef'],
    ['a word sent again', { slipWords: () => -1 }, '0 0 12 12 ab 34 cd 56'],
  ])('carry %s', (_, settings, expected) => {
    expect(words(settings)).toBe(expected);
  });
});

describe('scrambling', () => {
  it('has a shift register of maximal length', () => {
    expect(hex(lfsrSequence(lfsr, 6))).toBe('9 c 6 b 5 a');
    expect(new Set(lfsrSequence(lfsr, 40)).size).toBe(15);
    expect(hex(lfsrSequence({ ...lfsr, stepsPerWord: 2 }, 3))).toBe('9 6 5');
  });

  it.each([
    // The low nibbles 2 b 4 d 6 f, XOR 9 c 6 b 5 a; the seed is held in the SH interval.
    [{ kind: 'sequence', lfsr, mask: 0xf, dropsData: false }, '9 9 1b a7 32 c6 53 e5'],
    // Odd codes have their other seven bits inverted.
    [{ kind: 'key-bit', bit: 0, mask: 0xff }, '0 0 12 55 34 33 56 11'],
    // The keys are the sequence's low bits: 1 1, then 1 0 0 1 1 0.
    [{ kind: 'key-bit', bit: 8, mask: 0xff, lfsr }, '1ff 1ff 1ed ab 34 132 1a9 ef'],
  ])('by %j starts again in each line, and is undone', (scrambler, expected) => {
    const settings = { format: format({ scrambler }) };
    expect(words(settings, 2)).toBe(`${expected} ${expected}`);
    expect(received(send(settings, 2))).toEqual([readout, readout]);
  });

  it('can send the sequence alone', () => {
    expect(
      words({ format: format({ scrambler: { kind: 'sequence', lfsr, mask: 0xff, dropsData: true } }) }),
    ).toBe('9 9 9 c 6 b 5 a');
  });
});

describe('the receiver', () => {
  it.each([0, 1])('finds lines by a marker that leads by %d words', (leadWords) => {
    const tags = () => [
      { fromWord: 0, words: [0x100] },
      { fromWord: 2, words: [0] },
    ];
    const block = send(
      { tags, tagLeadWords: leadWords, format: format({ marker: { bit: 8, leadWords } }) },
      2,
    );
    expect(
      receive(block, workspace()).map(({ firstWord, periodPixels }) => [firstWord, periodPixels]),
    ).toEqual([
      [0, 4],
      [8, 4],
    ]);
    expect(received(block)).toEqual([readout, readout]);
  });

  it.each([undefined, { bit: 8, leadWords: 1 }])(
    'keeps its place in a long block, with the marker %j',
    (marker) => {
      const tags = () => [
        { fromWord: 0, words: [0x100] },
        { fromWord: 2, words: [0] },
      ];
      // 80,000 words, of which the receiver holds only a part at a time.
      const codePattern = (row, { scanLine }) => row.fill(scanLine % 251);
      const lines = received(send({ tags, tagLeadWords: 1, codePattern, format: format({ marker }) }, 10000));
      expect(lines.map(([a, b]) => a[0] + b[2])).toEqual(
        Array.from({ length: 10000 }, (_, n) => 2 * (n % 251)),
      );
    },
  );

  it('gets zeros if it expects more words than there are', () => {
    received(send({}, 3));
    const believed = format({
      inputs: ['A', 'B', 'C'],
      wordsPerPixel: 3,
      streams: [{ rows: [0, 1, 2], lowBit: 0, mask: 0xff }],
    });
    expect(received(send(), believed)[0].map(hex)).toEqual(['ab 56 0', '34 ef 0', 'cd 0 0']);
  });

  it('finds no line without the marker that it expects', () => {
    expect(received(send(), format({ marker: { bit: 8, leadWords: 0 } }))).toEqual([]);
  });

  it('swaps the inputs if it believes in another order', () => {
    expect(received(send(), format({ streams: [{ rows: [1, 0], lowBit: 0, mask: 0xff }] }))).toEqual([
      readout.toReversed(),
    ]);
  });

  it('reads a lane that is off as zeros, even when it descrambles', () => {
    const changes = {
      lanes: format().lanes.slice(1),
      scrambler: { kind: 'sequence', lfsr, mask: 0xff, dropsData: false },
    };
    expect(received(send({ format: format(changes) }))[0][0]).toEqual([0x10, 0x30, 0x50]);
  });
});
