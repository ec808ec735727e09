import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { bringUp } from '@scantwin/driver';
import { Host, meanCode } from '@scantwin/host';
import { change, mistakes, poweredUp, scan, setOn, shortDual, start } from './bench';

const [EVEN, ODD] = [0, 1];
const after = (act) => async (host) => {
  await bringUp(host);
  await act(host);
};
const stepMessage = ({ diagnostics }) =>
  diagnostics.find(({ code, severity }) => code === 'out-of-step' && severity === 'error')?.message;

describe('two chips on one sensor', () => {
  it("scan at 30 dB with the slave's timing pins off, each with its own calibration", async () => {
    const { report, psnr } = await scan(shortDual());
    expect(mistakes(report)).toEqual([]);
    expect(Math.min(psnr(EVEN), psnr(ODD))).toBeGreaterThan(30);
    const { calibration } = report;
    expect(Object.keys(calibration)).toEqual(['R', 'G', 'B', '1.R', '1.G', '1.B']);
    expect([calibration['1.R'], calibration['1.G']]).not.toEqual([calibration.R, calibration.G]);
  });

  it('give chip 0 the bytes that it has beside a stopped slave', async () => {
    const [both, alone] = [await start(poweredUp()), await start(poweredUp())];
    await setOn(alone, 1, { lock: false });
    await alone.selectChip(0);
    const lines = await alone.capture(3);
    expect(Object.keys(lines[0].codes)).toEqual(['R', 'G', 'B']);
    expect(await both.capture(3)).toEqual(lines);
    expect(mistakes(alone)).toEqual([]);
  });

  it('have a link each, with the same words whether one is heard or both, and after a restore', async () => {
    const host = await start(poweredUp());
    await host.skip(130);
    await host.selectChip(1);
    await host.fault({ kind: 'stuck-lane', lane: 'TXOUT0', level: 1, after: 1 });
    const snapshot = await host.save();
    const slaves = await host.capture(2);
    const other = new Host(openLocalBoard());
    await other.restore(snapshot);
    await other.selectChip('all');
    const lines = await other.capture(2);
    expect(Object.keys(lines[0].codes)).toEqual(['R', 'G', 'B', '1.R', '1.G', '1.B']);
    expect(lines).toMatchObject(slaves);
    const isStuck = ({ lanes }, lane) => lanes[lane].every((word) => word === 0x7f);
    expect([
      isStuck(lines[0], '1.TXOUT0'),
      isStuck(lines[1], '1.TXOUT0'),
      isStuck(lines[1], 'TXOUT0'),
    ]).toEqual([false, true, false]);
  });

  it('are two parts, with gains of their own', async () => {
    const host = await start(poweredUp());
    await host.input({ kind: 'levels', blackVolts: 0.1, whiteVolts: 0.5 });
    await change(host, { greenPga: 187 });
    await host.selectChip('all');
    const lines = await host.capture(4);
    const swing = (input) => meanCode(lines, input, 80, 160) - meanCode(lines, input, 4, 60);
    // 180 / (277 − 187), within the channel matching of section 6.5.
    expect(swing('1.G') / swing('G')).toBeCloseTo(2, 0);
    const mismatches = ['R', 'B'].map((input) => Math.abs(swing(`1.${input}`) / swing(input) - 1));
    expect(Math.max(...mismatches)).toBeGreaterThan(0.002);
    expect(Math.max(...mismatches)).toBeLessThan(0.06);
  });

  it.each([
    [0, 1],
    [4, 4],
  ])(
    'put the columns of a slave that starts %i lines after its master %i rows out of step',
    async (skipped, late) => {
      const { report, psnr } = await scan(
        shortDual(),
        after(async (host) => {
          for (const chip of [0, 1]) await setOn(host, chip, { lock: false });
          await setOn(host, 0, { lock: true });
          await host.skip(skipped);
          await setOn(host, 1, { lock: true });
        }),
      );
      expect(stepMessage(report)).toMatch(
        new RegExp(`^chip 1: it was started after chip 0.* ${late} lines? behind`),
      );
      expect(psnr(EVEN, 0, late)).toBeGreaterThan(psnr(EVEN) + 6);
      expect(psnr(ODD)).toBeGreaterThan(psnr(ODD, 0, late) + 6);
    },
  );

  it("move a slave's columns if its SH interval ends late, unless its windows allow for that", async () => {
    // Chip 0's last SH state has 4 pixels. The slave starts a pixel later, and needs 3.
    const late = await scan(
      shortDual(),
      after((host) => change(host, { state2Length: 5 })),
    );
    expect(stepMessage(late.report)).toContain("its readout starts 2 pixels after the sensor's");
    expect(late.psnr(ODD, -4)).toBeGreaterThan(late.psnr(ODD) + 6);
    const windows = { state2Length: 5, blackStart: 28, clampEnd: 27, activeStart: 62, activeEnd: 157 };
    const allowed = await scan(
      shortDual(),
      after((host) => change(host, windows)),
    );
    expect(mistakes(allowed.report)).toEqual([]);
    expect(allowed.psnr(ODD)).toBeGreaterThan(30);
  });

  it.each([
    [{ master: true }, {}, 'it is a master too'],
    [{ channels: 2 }, {}, 'it samples at 22.5 MHz'],
    [{}, { state2Sh5: true }, 'does not rise once in every line'],
  ])('name a slave that cannot keep step: %j %j', async (slave, master, message) => {
    const host = await start(poweredUp());
    await change(host, slave, master);
    await host.selectChip(1);
    expect(await host.capture(2)).toHaveLength(2);
    expect(stepMessage(host)).toContain(message);
  });

  it('both take a setting of the scan, and stay in step', async () => {
    const { report, psnr } = await scan(shortDual(), undefined, { amplifierPowerDown: 1, redPga: 97 });
    const poweredDown = report.diagnostics.filter(({ code }) => code === 'powered-down');
    expect(new Set(poweredDown.map(({ message }) => message.startsWith('chip 1: ')))).toEqual(
      new Set([true, false]),
    );
    expect(mistakes(report).join()).not.toContain('out-of-step');
    expect(psnr(ODD)).toBeLessThan(15);
  });

  it('lose every other column if the master sends no trigger', async () => {
    const { report, psnr } = await scan(
      shortDual(),
      after((host) => change(host, {}, { sh5Active: false })),
    );
    expect(report.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'no-line-trigger', message: expect.stringContaining("chip 0's SH5") }),
    );
    expect(psnr(EVEN)).toBeGreaterThan(psnr(ODD) + 10);
  });

  it("judge a slave's signal although nobody listens to it", async () => {
    const host = poweredUp();
    await bringUp(host);
    await change(host, { polarity: 'rising' });
    await host.wait(0.01);
    expect(host.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'input-polarity', message: expect.stringMatching(/^chip 1: /) }),
    );
  });
});

describe('three chips', () => {
  it('scan with a colour each, the last started by the transfer pulse itself', async () => {
    const { report, psnr } = await scan(
      shortDual({
        chips: [{ ce: 1 }, { ce: 0, trigger: 'PHIC1' }, { ce: 'z', trigger: 'SH1' }],
        wiring: { outputs: ['R', 'G', '1.G', '1.B', '2.R', '2.B'] },
      }),
    );
    expect(mistakes(report)).toEqual([]);
    expect(Math.min(psnr(EVEN), psnr(ODD))).toBeGreaterThan(30);
  });
});
