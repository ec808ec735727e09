import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, chipNames } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { prepareChain } from './index';
import { checkFirmware, checkGeometry } from './refusal';

const grey = { colour: 'grey', lineOffset: 0, responsivity: [1, 1, 1] };

it.each([
  [/rows are grey, grey/, { sensor: { rows: [grey, grey] }, wiring: { outputs: ['R', 'G'] } }],
  [/rows are grey, grey, grey/, { sensor: { rows: [grey, grey, grey] } }],
  [/all three lamps wired, or none, not 1/, { wiring: { lampRed: { pin: 'SH2' } } }],
  // An SH state is at most 255 pixels, or 17 µs.
  [/high for 17000 ns, and needs 50000/, { sensor: { minTransferNs: 50_000 } }],
])('refuses a board with the reason %s, and leaves the chip alone', async (reason, description) => {
  const board = openLocalBoard({ board: description });
  const before = await board.perform([{ kind: 'save' }]);
  const error = await prepareChain(board).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(reason);
  expect(await board.perform([{ kind: 'save' }])).toEqual(before);
  await board.close();
});

it.each(chipNames)(
  'serves each preset of the %s, and a board that makes its own transfer pulse',
  async (chip) => {
    const presets = Object.keys(chipNamed(chip).presets).map((preset) => ({ preset }));
    for (const options of [...presets, { board: { wiring: { transfer: null } } }]) {
      const board = openLocalBoard({ chip, ...options });
      checkGeometry(board.info.hardware);
      await expect(checkFirmware(board.info)).resolves.toBeUndefined();
      await board.close();
    }
  },
);
