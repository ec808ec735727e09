import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNames } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { fuzzRuns, mutatedText, unlessRefused } from '@scantwin/test-support';
import fc from 'fast-check';
import { checkTrace, parseTrace } from '.';

const SAMPLES = [
  'page,address,value\n0,0x01,0xBB\nwait 1ms\n0,0x00,0x23',
  "0x1F01\n16'h01BB\n1012h",
  'const struct w init[] = { /* a */ {3, 1}, {.value = 18, .addr = 02} };',
  'name,type,start_time,duration,mosi,miso\nSPI,enable,0,0,,\nSPI,result,0,0,0x81,0x00\nSPI,result,0,0,0x01,0x00\nSPI,disable,0,0,,\nSPI,enable,0.1,0,,\nSPI,result,0.1,0,0x81,0x61\nSPI,result,0.1,0,0x00,0x00',
  'Time [s],Packet ID,MOSI,MISO\n0.1,0,0x1F,0x00\n0.2,0,0x01,0x00\n0.3,1,0x01,0x00\n0.4,1,0xBB,0x00',
  'spi-1: 1F 01\nspi-1: 01 BB\n',
  '#define P(n) w(31, n)\n#if 1\nvoid f(void) { P(1); delay_ms(5); if (w(1, 1 << 3)) return; }\n#endif',
  'WIDTH=16;\nDEPTH=4;\nCONTENT BEGIN\n0 : 1F01 01BB;\n[2..3] : 0;\nEND;',
  '$timescale 1ns $end $var wire 1 a sck $end $var wire 1 b mosi $end $var wire 1 c cs $end $enddefinitions $end\n#0 0a 1b 1c\n#1 0c\n#2 1a\n#3 1c',
];
const WORDS = ['\n', ',', ';', '\t', '"', '{', '}', '/*', '#', 'wait ', "0'h0", "99999999999'h1", 'Infinity'];

it('any trace is replayed or refused', async () => {
  const formats = new Set();
  const options = fc.record(
    { radix: fc.constantFrom('hex', 'dec'), wordBits: fc.constantFrom(8, 16) },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(
      mutatedText(SAMPLES, WORDS),
      fc.constantFrom(...chipNames),
      options,
      async (text, chip, given) => {
        const report = await unlessRefused(InputError, () => {
          const trace = parseTrace(text, 't', given);
          return checkTrace(openLocalBoard({ chip }), trace);
        });
        formats.add(report?.format ?? 'refused');
      },
    ),
    fuzzRuns(800),
  );
  expect([...formats]).toEqual(
    expect.arrayContaining(['C array', 'Saleae', 'VCD', 'calls', 'list', 'refused', 'sigrok']),
  );
});

it('a number that is too long is refused, and not cut short', () => {
  expect(() => parseTrace(`0x01,0x01\n0x01,0x${'0'.repeat(9000)}7`, 't')).toThrow('t, line 2:');
});

it.each([
  ['n/a', '1', 'line 2: "n/a" is not a number'],
  ['', '1', 'line 2: the page is missing'],
  ['1.0', '1.0', 'line 2: "1.0" is not a number'],
  ['#REF!', '1', 'line 2: "#REF!" is not a number'],
])('a page column that starts with "%s" is not passed over', (first, second, message) => {
  expect(() => parseTrace(`page,address,value\n${first},0x01,0xBB\n${second},0x10,0x12`, 't')).toThrow(
    message,
  );
});
