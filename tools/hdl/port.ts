// The serial port's checks, the faults on the pins, the word-level port, the carriage, and a twin that goes away.
import assert from 'node:assert/strict';
import { openLocalBoard } from '@scantwin/board';
import { observed } from '@scantwin/host';
import { compile, runAgainst, type Simulator } from './bench';

const CLEAN = '0 mistakes';

/** Each story's plusargs, and either all that it sees or a line of its log. */
const STORIES: [string, string[] | RegExp][] = [
  // 0x15 comes back in the first 8 clocks, and then SDO floats, up to the bench's resistor.
  ['+case=frames +mode=0', ['15ff', CLEAN]],
  ['+case=frames +mode=3', ['15ff', CLEAN]],
  [
    '+case=frames +mode=1',
    /lm98722 at \d+\.\d+ ns: error setup-hold: SDI changes at the rising edge of SCLK/,
  ],
  ['+case=frames +mode=2', /error setup-hold/],
  ['+case=frames +half=10', /error sclk-too-fast: SCLK runs at 50 MHz/],
  // Six periods of 45 MHz are 133 ns.
  ['+case=frames +gap=50', /error pin-timing: SEN's high time is 100 ns, and must be 133.3 ns/],
  // With INCLK divided by 2, they are twelve.
  ['+case=divided', /error pin-timing: SEN's high time is 250 ns, and must be 266.7 ns/],
  ['+case=clock', /error not-settled/],
  // TXCLK rises two bits before a word, so 0101010 is seen as 10 01010. A bit is 3.17 ns.
  ['+case=faults', ['1001010 3.2', '1001010 4.0', '0110101 4.0', CLEAN]],
  ['+case=drop', /^saw (001010|110101)$/m],
  // TXCLK's 1100011 above three lanes of 0x2A.
  [
    '+case=words',
    ['0', `1 ${((0x63 << 21) | (0x2a << 14) | (0x2a << 7) | 0x2a).toString(16)}`, '300', CLEAN],
  ],
  ['+case=steps', ['1', '0', CLEAN]],
];

/** The twin gets every repeat of a frame, in few round trips. */
async function proveRepeats(command: string[], folder: string): Promise<void> {
  const counts = { frame: 0, peek: 0 };
  const { output } = await runAgainst([...command, '+case=repeats'], folder, () =>
    observed(openLocalBoard({ preset: 'flatbed' }), {
      performed: ({ kind }) => (kind === 'frame' || kind === 'peek') && counts[kind]++,
    }),
  );
  assert.match(output, /saw 14ff[^]*error locked-write/);
  assert.equal(counts.frame, 253);
  // Only the 51 frames that a fault waits for need one each.
  assert.ok(counts.peek < 100, `${counts.peek} round trips`);
}

export async function provePort(simulator: Simulator, folder: string): Promise<string> {
  const command = await compile(simulator, 'port_bench', folder);
  const board = () => openLocalBoard({ preset: 'flatbed', board: { carriage: { startMm: 0 } } });
  for (const [args, expected] of STORIES) {
    const { status, output } = await runAgainst([...command, ...args.split(' ')], folder, board);
    assert.equal(status, 0, output);
    if (expected instanceof RegExp) assert.match(output, expected);
    else
      assert.deepEqual(
        [...output.matchAll(/^saw (.*)/gm)].map(([, seen]) => seen),
        expected,
        `${args}\n${output}`,
      );
  }

  await proveRepeats(command, folder);

  const { status, output } = await runAgainst([...command, '+case=forever'], folder, (_, socket) =>
    observed(board(), { performed: ({ kind }) => kind === 'pin' && setTimeout(() => socket.destroy(), 200) }),
  );
  assert.notEqual(status, 0);
  assert.match(output, /the connection to the twin was lost/);
  return `${STORIES.length} stories hold, and a lost twin ends the simulation`;
}
