import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { checkTrace, parseTrace } from '.';

// Every sample selects page 1, and writes 0xBB, 0x12 and 0x34 to its registers 1, 0x10 and 2.
const WORDS = ['1F01', '01BB', '1012', '0234'];
const PAIRS = WORDS.map((word) => [word.slice(0, 2), word.slice(2)]);
const each = (write, between = '\n') => PAIRS.map(([a, v], n) => write(a, v, n)).join(between);
/** Bytes 10 µs apart, in frames 1 ms apart. */
const eachByte = (write) => each((a, v, n) => `${write(a, n * 1e-3, n)}\n${write(v, n * 1e-3 + 1e-5, n)}`);
const entries = each((a, v) => `{0x${a}, 0x${v}},`);
const calls = each((a, v) => `  afe_write(0x${a}, 0x${v});`);
const saleae = (name, frames) =>
  frames
    .map(
      ([a, v]) =>
        `"${name}","enable",0,0,,\n"${name}","result",0,0,0x${a},\n"${name}","result",0,0,0x${v},\n"${name}","disable",0,0,,`,
    )
    .join('\n');
const twoAnalysers = `name,type,start_time,duration,"mosi","miso"\n${saleae('Motor', [['01', '61']])}\n${saleae('AFE', PAIRS)}`;
const PACKETS = 'Time [s],Packet ID,MOSI,MISO\n';
const TOTAL_PHASE =
  '# Total Phase\n#\n# Level,Index,m:s.ms.us,Dur,Len,Err,Record,Data\n0,0,0:00.000.000,,,,Capture started,[Mon, 10:00]\n';

const READ = {
  Saleae: [
    ['Logic 2, every packet 0', PACKETS + eachByte((byte, time) => `${time},0,0x${byte},`)],
    [
      'Logic 1, no number on the last packet',
      PACKETS + eachByte((byte, time, n) => `${time},${n < 3 ? n : ''},0x${byte},`),
    ],
    ['decimal', PACKETS + eachByte((byte, time, n) => `${time},${n},${parseInt(byte, 16)},`)],
    [
      'ASCII',
      PACKETS +
        eachByte((byte, time, n) => `${time},${n},${byte === '34' ? '4' : `'${parseInt(byte, 16)}'`},`),
    ],
    [
      'search results',
      `Time [s], Analyzer Name, Decoded Protocol Result\n${eachByte((byte, time) => `${time},SPI,MOSI: 0x${byte};  MISO: 0x00`)}`,
    ],
    ['32 clocks in two words', PACKETS + each((a, v, n) => `${n},0,0x0000,\n${n}.1,0,0x${a}${v},`)],
    ['one of two analysers', twoAnalysers, { only: 'AFE' }],
    [
      'beside a UART',
      `name,type,start_time,duration,mosi,miso,data\nSerial,data,0,0,,,0x41\n${saleae('SPI', PAIRS)}`,
    ],
  ],
  'capture table': [
    [
      'a byte a row',
      `Time (ms);MOSI\n${eachByte((byte, time) => `${String(time * 1e3).replace('.', ',')};0x${byte}`)}`,
    ],
  ],
  DSView: [
    [
      'transfers',
      `Id,Time[ns],0:SPI: MISO transfer,0:SPI: MOSI transfer\n${each((a, v, n) => `${n},${n}000.00,00 00,${a} ${v}`)}`,
    ],
    ['bytes', `Id,Time[ns],1:SPI: MOSI data\n${eachByte((byte, time) => `1,${time * 1e9},${byte}`)}`],
  ],
  'Total Phase': [
    [
      'transactions',
      TOTAL_PHASE +
        each(
          (a, v, n) =>
            `0,${n},0:01.00${n}.000,17 us,2 B,,Transaction,${a}00 ${v}00\n1,${n},0:01.00${n}.000,17 us,2 B,,MOSI,${a} ${v}`,
        ),
    ],
  ],
  sigrok: [
    ['MISO and MOSI', each((a, v) => `spi-1: FF FF\nspi-1: ${a} ${v}`)],
    [
      "the chip's answers",
      each((a, v, n) => `spi-1: ${['00', '00', '30', '40'][n]} ${n === 2 ? '80' : '00'}\nspi-1: ${a} ${v}`),
    ],
    ['every annotation', each((a, v) => `spi-1: 0\nspi-1: 1\nspi-1: ${a}\nspi-1: ${v}\nspi-1: ${a} ${v}`)],
    ['bytes with their samples', each((a, v, n) => `${n}00-${n}16 spi-1: ${a}\n${n}16-${n}32 spi-1: ${v}`)],
    ['bytes, counted off', eachByte((byte) => `spi-1: ${byte}`), { frameBytes: 2 }],
  ],
  PulseView: [
    [
      'all rows',
      ['MISO transfers', 'MOSI transfers']
        .map((row) =>
          each((a, v, n) => `${n}00-${n}40 SPI: ${row}: ${row[1] === 'O' ? `${a} ${v}` : '00 00'}`),
        )
        .join('\n0-2 SPI: MOSI bits: 1\n'),
    ],
    [
      'bytes',
      each((a, v, n) => `${n}00-${n}16 SPI: MOSI data: "${a}"\n${n}16-${n}32 SPI: MOSI data: "${v}"`),
    ],
  ],
  'C array': [
    [
      'macros',
      '#define PAGE(n) {0x1F, (n)}\n#define GAIN 1\nenum { A = 15, B };\nconst int C = 2;\nrv t[] = {PAGE(1), {GAIN, 0xB0 | 11}, {B, BIT(4) + 2}, {C, (uint8_t)0x134}};',
    ],
    ['#if 0', `#if 0\nrv old[] = {{1, 2}};\n#endif\nrv t[] = {\n${entries}\n#if 0\n{1, 2},\n#endif\n};`],
    [
      'a condition that is given',
      `rv t[] = {\n${entries}\n#ifdef OTHER\n{1, 2},\n#endif\n};`,
      { define: ['OTHER='] },
    ],
    ['a condition round it all', `#ifdef CONFIG_AFE\nrv t[] = {\n${entries}\n};\n#endif`],
    ['one of two tables', `rv t[] = {${entries}};\nrv u[] = {{1, 2}};`, { only: 't' }],
    ...['{0xFF, 0xFF}', '{0, 0} /* end */', '{ }', '{0}', '{-1, -1}'].map((end) => [
      `ending in ${end}`,
      `rv t[] = {\n${entries}\n${end}\n};`,
    ]),
    [
      'delays',
      `typedef struct { uint8_t reg, val; uint16_t delay_ms; } rv;\nrv t[] = {${each((a, v) => `{0x${a}, 0x${v}, 1},`)}};`,
    ],
    [
      'the value first',
      `struct rv { u8 val; u8 reg; };\nstruct rv t[] = {${each((a, v) => `{0x${v}, 0x${a}},`)}};`,
    ],
    ['words', `const uint16_t t[] = {${each((a, v) => `0x${a}${v}`, ', ')}, 0xFFFF};`],
    ['bytes, two a line', `const uint8_t t[] = {\n${each((a, v) => `0x${a}, 0x${v},`)}\n};`],
    [
      'with the loop that sends it',
      `#include "spi.h"\nstatic const rv t[] = {${entries}};\nstatic void put(u8 a, u8 v) { u8 b[2] = {a, v}; spi_write(b, 2); }\nvoid init(void) {\n  for (int i = 0; i < 4; i++) put(t[i].a, t[i].v);\n}`,
    ],
    ['C++', `namespace afe {\nconstexpr std::array<Reg, 4> t{{${entries}}};\n}`],
    ['a macro alone', `#define INIT { \\\n${each((a, v) => `{0x${a}, 0x${v}}, \\`)}\n}`],
    ['entries alone', entries],
    ['Python', `# the set-up\nINIT = [\n${each((a, v) => `  (0x${a}, 0x${v}),  # a note`)}\n]\n`],
    ['JSON', `[${each((a, v) => `{"value": "0x${v}", "address": "0x${a}"}`, ',')}]`],
  ],
  calls: [
    [
      'a function',
      `void afe_write(u8 reg, u8 val);\nvoid init(void)\n{\n${calls}\n  delay_ms(5);\n  printf("done\\n");\n}`,
    ],
    [
      'a device, and results',
      `int init(struct afe *dev) {\n  int ret;\n${each((a, v) => `  ret = regmap_write(dev->map, 0x${a}, 0x${v});\n  if (ret)\n    return ret;`)}\n  return 0;\n}`,
    ],
    [
      'a function that is called',
      `static void gains(void) { wr(1, 0xBB); wr(16, 18); }\nint main(void) {\n  wr(31, 1);\n  gains();\n  wr(2, 0x34);\n}`,
    ],
    ['a name with "log" in it', calls.replaceAll('afe_write', 'analog_write')],
    ['a page call', 'afe_set_page(1);\nafe_write(1, 0xBB);\nafe_write(16, 18);\nafe_write(2, 0x34);'],
    [
      'Python',
      `import time\nspi = spidev.SpiDev()\nspi.open(0, 0)\nspi.mode = 0\n${each((a, v) => `spi.xfer2([0x${a}, 0x${v}])`)}\ntime.sleep(0.05)`,
    ],
  ],
  list: [
    ['an index', each((a, v, n) => `${n},0x${a},0x${v}`), { columns: 'index,address,value' }],
    ['a heading in a comment', `#,addr,value\n${each((a, v, n) => `${n + 1},0x${a},0x${v}`)}`],
    ['numbered frames', each((a, v, n) => `${n}: 0x${a}${v}`)],
    [
      'defaults and delays',
      `Register,Address,Default value,Value,Delay (ms)\n${each((a, v) => `gain,0x${a},0x61,0x${v},1`)}`,
    ],
    [
      'a wait with a note',
      `address,value,note\nwait 50 ms,,let it settle\n${each((a, v) => `0x${a},0x${v},`)}`,
    ],
    ['a log with no heading', `R 0x03 0x82\n${each((a, v) => `W 0x${a} 0x${v}`)}`],
    ['notes of two lines', `addr,value,note\n${each((a, v) => `0x${a},0x${v},"one\ntwo"`)}`],
    ['an empty first column', `;name;addr;value\n${each((a, v, n) => `;gain #${n};0x${a};0x${v}`)}`],
    ['notes that look like code', each((a, v) => `0x${a},0x${v},set = [x]`)],
    ['Markdown', `| Address | Value |\n| --- | --- |\n${each((a, v) => `| 0x${a} | 0x${v} |`)}`],
    ['notes that look like numbers', each((a, v) => `0x${a} 0x${v} add a bit`)],
  ],
  'register dump': [
    ['frames', each((a, v) => `R${parseInt(a, 16)}\t0x${a}${v}`)],
    ['hexadecimal names', each((a, v) => `REG${a} = 0x${v}`)],
    ['values', each((a, v) => `reg[0x${a}] = 0x${v}`)],
  ],
  'COE memory file': [
    [
      'padded',
      `; set-up\nmemory_initialization_radix = 16; a note\nmemory_initialization_vector = ${WORDS.join(' ')},\n0000, 0000;`,
    ],
  ],
  'MIF memory file': [
    [
      'filled, and out of order',
      'DEPTH = 16; % words %\nWIDTH = 16;\nADDRESS_RADIX = UNS;\nCONTENT\nBEGIN\n[0..15] : 0;\n2 : 1012 0234; -- last\n0 : 1F01;\n1 : 01BB;\nEND;',
    ],
  ],
  'memory file': [
    ['words on one line', WORDS.map((word) => `0x${word}`).join(', ')],
    ['$readmemh', '// set-up\n@0 1F01 01_BB\n@2\n1012 0234\n'],
    ['$readmemb', WORDS.map((word) => parseInt(word, 16).toString(2).padStart(16, '0')).join('\n')],
  ],
  'Intel HEX': [
    ['a word a record', ':020000001F01DE\n:0200010001BB41\n:020002001012DA\n:020003000234C5\n:00000001FF'],
  ],
  'HDL table': [
    [
      'Verilog',
      `always @* case (i)\n${each((a, v, n) => `2'd${n}: word = {8'h${a}, 8'h${v}};`)}\ndefault: word = 16'h0000;\nendcase`,
    ],
    ['VHDL', `constant rom : rom_t := (\n${each((a, v, n) => `${n} => x"${a}${v}",`)}\nothers => x"0000");`],
  ],
};

describe.each(Object.entries(READ))('%s', (form, samples) => {
  it.each(samples)('is read: %s', async (...[, text, options]) => {
    const { read, registers } = await checkTrace(openLocalBoard(), parseTrace(text, 't', options));
    expect([read.form, read.frames]).toEqual([form, 4]);
    expect(registers).toMatchObject({ '1:0x01': 0xbb, '1:0x10': 0x12, '1:0x02': 0x34 });
  });
});

it.each([
  [twoAnalysers, /line 6: there are 2 analysers \(Motor, AFE\).*--only.*Saleae/],
  [
    PACKETS +
      PAIRS.flat()
        .map((byte, n) => `${n},0,0x${byte},`)
        .join('\n'),
    /line 2: nothing says which frame.*--frame-bytes/,
  ],
  [eachByte((byte) => `spi-1: ${byte}`), /line 1: nothing says which frame.*mosi-transfer.*sigrok/],
  [each((a, v) => `spi-1: ${a} 00\nspi-1: ${a} ${v}`), /line 1: every other line could be MISO/],
  ['spi-1: 00 00\nspi-1: 00 00', /never moves/],
  ['spi-1: 1F 01\nspi-2: 01 BB', /line 2: there are 2 decoders/],
  ['spi-1: 1F 01\nsrd: failed', /line 2: "srd: failed" is not an annotation/],
  ['0-40 SPI: MISO transfer: 1F 01', /no row holds the words of MOSI.*PulseView/],
  [
    `${TOTAL_PHASE}0,1,0:01.000.000,1 us,3 B,,Transaction,1F00 0100 ...`,
    /line 5: .* is not 3 pairs.*Total Phase/,
  ],
  [`rv t[] = {${entries}};\nrv u[] = {{1, 2}};`, /line 5: there are 2 tables.*--only t.*C array/],
  ['rv t[] = {\n{3, 2},\nPAGE(1),\n{1, 0xBB}};', /line 3: "PAGE\(1\)" is not an entry/],
  ['rv t[] = {\n{3, 2},\n#ifdef A\n{1, 2},\n#endif\n};', /line 3: what is compiled depends on A.*--define A/],
  ['#ifdef A\n#define G 1\n#else\n#define G 2\n#endif\nrv t[] = {{3, G}};', /depends on A/],
  ['rv t[] = {\n{3, 2},\n{0, 0}};', /line 3: the last entry is all zeros.*--final-zero/],
  ['rv t[] = {{0x03, 0x02, 0}, {0x05, 0x10, 10}};', /nothing says what these 3 numbers are.*--columns/],
  ['rv t[] = {{.reg = 3, .val = 2, .mask = 3}};', /only some bits/],
  ['rv t[] = {\n{3, 2},\n#include "more.h"\n};', /line 3: /],
  ['void f(void) {\n  wr(3, 2);\n  if (wide) wr(5, 1);\n}', /line 3: .*depends on a condition.*calls/],
  ['void f(void) {\n  wr(3, 2);\n  afe_reset();\n}', /line 3: .*neither a write nor a delay/],
  ['void f(int g) {\n  wr(3, 2);\n  wr(1, g);\n}', /line 3: "g" is not a number/],
  ['afe_write(3, 2);\nmotor_write(3, 6);', /line 2: it writes in two ways/],
  ['0,0x03,0x02\n1,0x05,0x40\n2,0x00,0x23', /line 1: nothing says what these 3 numbers are/],
  ['addr,value A,value B\n0x01,0x61,0x62', /line 2: "value A" and "value B" differ/],
  ['device,addr,value\nAFE,0x03,0x02\nmotor,0x03,0x06', /line 3: "device" changes here/],
  ['0x1F\n0x01\n0x01\n0xBB', /single bytes.*--frame-bytes/],
  ['1,0x1F,0x03\n1,0x00,0x08\n1,0x1F,0x00\n1,0x05,0x40', /nothing says what these 3 numbers are/],
  ['Index,Data\n0,0x1F\n1,0x01', /line 2: it holds 2 single bytes/],
  ['Wert,Adresse\n0x02,0x03', /line 1: the heading .* does not name/],
  ['Seite,Adresse,Data\n3,0x00,0x08\n1,0x01,0xBB', /line 1: the column "Seite" could be the page/],
  ['Page 1\n0x01,0xBB', /line 1: .*"Page/],
  [`${PACKETS}#REF!,0,0x1F,\n1,0,0x01,`, /line 2: "#REF!" is not a time/],
  ['0,1,0:01.000.000,Transaction', /line 1: .*looks like a time/],
  ['wr(3, 2);\nafe_write_delay(5, 64, 10);', /line 2: it writes in two ways/],
  ['wr(3, 2);\nread_modify_write(5, 64, 64);', /line 2: .*neither a write nor a delay/],
  ['void f(void) {\n  wr(3, 2);\n  SPDR = 5;\n}', /line 3: .*is not a call/],
  ['0x0101BB\n0x011012', /line 1: 0x101bb is not a command of 16 bits/],
  ['@0 1F01\n@4 01BB', /line 2: word 1 is not given.*memory file/],
  [':020000001F01DF', /line 1: .*checksum/],
  [
    "case (i)\n0: word = 16'h0302;\n1: word = wide ? 16'h0540 : 16'h0541;\nendcase",
    /line 3: .*is not a word of the table/,
  ],
])('refuses %j', (text, message) => {
  expect(() => parseTrace(text, 't')).toThrow(message);
});

it.each([
  ['wr(1, 2);\nusleep(50000);', 0.05],
  ['wr(1, 2);\nHAL_Delay(50);', 0.05],
  ['wr(1, 2);\nvTaskDelay(pdMS_TO_TICKS(50));', 0.05],
  ['wr(1, 2);\ndelayMicroseconds(5 * 10);', 50e-6],
  ['#define REG_DELAY_MS 0xFE\nrv t[] = {{1, 2}, {REG_DELAY_MS, 50}};', 0.05],
  ['rv t[] = {{.reg = 1, .val = 2, .delay_us = 50}};', 50e-6],
  ['addr,value,wait\n1,2,50ms', 0.05],
])('takes the delay in %j', (text, seconds) => {
  expect(parseTrace(text, 't').steps).toMatchObject([
    { kind: 'write' },
    { seconds: expect.closeTo(seconds, 9) },
  ]);
});

it('says that it split a capture by its time gaps', () => {
  expect(parseTrace(READ.Saleae[0][1], 't').notes).toEqual([expect.stringContaining('time gaps')]);
});
