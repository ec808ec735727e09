// For each chip and output format, the pins do what `scantwin waves` draws, at the same times.
import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describeBoard, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { chipNames } from '@scantwin/chips';
import { bringUp } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import { periodPixels, pinEdges } from '@scantwin/timing';
import { WaveRecorder } from '@scantwin/waves';
import { compile, runAgainst, type Simulator } from './bench';

const numbered = (name: string, count: number): string[] =>
  Array.from({ length: count }, (_, n) => `${name}${n}`);
const pairs = (side: number): string[] => ['TXCLK', 'TXOUTA', 'TXOUTB', 'TXOUTC'].map((name) => name + side);
const SENSOR_CLOCKS = 'PHIA1 PHIA2 PHIB1 PHIB2 PHIC1 PHIC2 RS CP SH1 SH2 SH3 SH4 SH5'.split(' ');

/** As pins_bench.sv logs them, lowest bit first. */
const OUTPUTS: Record<string, string[]> = {
  lm98722: ['TXCLK', ...numbered('TXOUT', 3), 'CLKOUT', ...numbered('DOUT', 8), ...SENSOR_CLOCKS],
  lm98640: ['TXCLK', 'TXFRM', ...numbered('TXOUT', 4), 'DTM0', 'DTM1'],
  lm98620: [...pairs(1), ...pairs(2), 'TESTO_0', 'TESTO_1'],
  lm98519: ['DR', 'DG', 'DB'].flatMap((bus) => numbered(bus, 10)),
  lm98501: numbered('DOUT', 10),
};
/** Each with how many clocks late the bench drives it, to keep it off the clock's edge. */
const INPUTS = { SH_R: -0.5, SH: 0.4, CLPIN: 0.4, BLKCLP: 0.4, BOL: 0.4, SHP: 0, SHD: 0 };

/** The AC tables' typical output delays, which `waves` does not draw. */
const OUTPUT_DELAYS_PS: Record<string, [RegExp, number]> = {
  lm98722: [/^DOUT/, 4500],
  lm98640: [/^TX/, 6440],
  lm98519: [/^D/, 6000],
  lm98501: [/^D/, 20_000],
};

interface Case {
  readonly chip: string;
  readonly preset?: string;
  readonly fields?: Record<string, unknown>;
  /** The host's timing from line MOVED_LINE on. The twin is not told: the pins must show it in that very line. */
  readonly moved?: Record<string, number>;
}

/** It starts 3 pixels after CLPIN rises. */
const PATTERN = {
  testMode: true,
  patternEnable: true,
  patternStart: 3,
  patternWidth: 20,
  patternValue: 0x1234,
};

/** The chips of a row run side by side, in one simulation. */
const RUNS: Case[][] = [
  chipNames.map((chip) => ({ chip })),
  [
    { chip: 'lm98722', preset: 'cmos' },
    { chip: 'lm98640', preset: 'dual-lane', fields: { monitor: 'clocks' } },
    { chip: 'lm98620', preset: 'cds', fields: { lvdsFormat: 'format2a', timingMonitor: true } },
    { chip: 'lm98519', preset: 'pixel-rate' },
  ],
  [
    { chip: 'lm98722', preset: 'slave' },
    { chip: 'lm98620', preset: 'three-channel', fields: { lvdsFormat: 'format2b' } },
    { chip: 'lm98519', preset: 'three-channel' },
    { chip: 'lm98640', fields: PATTERN, moved: { clampFrom: 9, clampTo: 14 } },
  ],
  // The sampling moves, and the data stays where it was (7.4.21).
  [
    { chip: 'lm98722', preset: 'flexible', fields: { pixelPhase: 1, sh2Monitor: 'pixel-phase' } },
    { chip: 'lm98640', fields: PATTERN, moved: { clampFrom: 0, clampTo: 0 } },
  ],
  ...['scramble-prs', 'mode1', 'mode2', 'spread'].map((preset) => [{ chip: 'lm98722', preset }]),
];

const [LINES, MOVED_LINE] = [4, 2];
/** `waves` rounds to 100 ps, and starts its first line at 1 µs. */
const [TOLERANCE_PS, WAVES_START_PS] = [60, 1e6];

type Changes = { ps: number; level: string }[];

async function prepared({ chip, preset, fields }: Case): Promise<Host> {
  const { sensor } = describeBoard({ chip, preset }).hardware;
  const illuminanceLux =
    (describeBoard({ chip, preset }).hardware.optics.illuminanceLux * sensor.activePixels) / 200;
  const host = new Host(
    openLocalBoard({ chip, preset, board: { sensor: { activePixels: 48 }, optics: { illuminanceLux } } }),
  );
  await bringUp(host);
  if (fields) await host.set(fields);
  await host.skip(1);
  return host;
}

const planOf = async (host: Host): Promise<Plan> =>
  new Plan((await host.perform({ kind: 'inspect' }))[0].setup as Setup);

async function plansOf(host: Host, each?: Case): Promise<Plan[]> {
  const plans = new Array<Plan>(LINES).fill(await planOf(host));
  if (!each?.moved) return plans;
  const other = await prepared(each);
  await other.timing(each.moved);
  return plans.fill(await planOf(other), MOVED_LINE);
}

/** A line starts on the first edge after the three that measure the clock. A crystal needs no measuring. */
const startPs = ({ setup: { conditions } }: Plan): number =>
  ((conditions.hardware.clock.source === 'crystal' ? 1 : 4) * 1e12) / conditions.clockHz;
const linePs = (plan: Plan): number => 1e12 * plan.lineSeconds;

/** `plans` has one plan for each line. */
function stimulus(plans: Plan[]): string {
  const [plan] = plans;
  const { clockHz } = plan.setup.conditions;
  const edges = Object.entries(INPUTS).flatMap(([name, lateClocks], bit) =>
    plans.flatMap(({ timing: { sequence, pixelClockHz } }, line) => {
      const [program] = sequence;
      return (program.pins[name] ? pinEdges(program, program.pins[name]) : []).map(({ pixel, level }) => {
        const seconds = (line * periodPixels(program) + pixel) / pixelClockHz + lateClocks / clockHz;
        return { ps: Math.round(startPs(plan) + 1e12 * seconds), bit, level };
      });
    }),
  );
  const levels = Object.keys(INPUTS).map(() => '0');
  const rows = edges
    .sort((a, b) => a.ps - b.ps)
    .map(({ ps, bit, level }) => {
      levels[bit] = String(level);
      return `${ps} ${levels.join('')}`;
    });
  return [`${clockHz} ${Math.round(startPs(plan) + LINES * linePs(plan))}`, ...rows, ''].join('\n');
}

/** `waves` leaves a gap for a change of the timing, so a case that has one is drawn from that line on. */
async function drawnByWaves(each: Case, plan: Plan): Promise<Map<string, Changes>> {
  const host = await prepared(each);
  const first = each.moved ? MOVED_LINE : 0;
  if (each.moved) {
    await host.capture(first);
    await host.timing(each.moved);
  }
  const lines = LINES - first;
  const recorder = new WaveRecorder(host.board, { firstLine: 0, lines, fromPixel: 0, toPixel: Infinity });
  await new Host(recorder.board).capture(lines);
  const [byName, byId] = [new Map<string, Changes>(), new Map<string, Changes>()];
  let ps = 0;
  for (const line of [...recorder.text()].join('').split('\n')) {
    const [, id, name] = /^\$var wire 1 (\S+) (\S+)/.exec(line) ?? [];
    if (id) byName.set(name, byId.set(id, []).get(id) as Changes);
    else if (line.startsWith('#')) ps = 100 * Number(line.slice(1)) - WAVES_START_PS + first * linePs(plan);
    else byId.get(line.slice(1))?.push({ ps, level: line[0] });
  }
  return byName;
}

/** The changes in a span, without those that a simulator makes and takes back at one time. */
function changesWithin(changes: Changes, fromPs: number, toPs: number): Changes {
  const settled = changes.filter(({ ps }, n) => changes[n + 1]?.ps !== ps);
  const real = settled.filter(({ level }, n) => level !== settled[n - 1]?.level);
  const before = real.findLast(({ ps }) => ps < fromPs);
  return [{ ps: fromPs, level: before?.level ?? 'z' }, ...real.filter(({ ps }) => ps >= fromPs && ps < toPs)];
}

function compare(
  { chip, preset, moved }: Case,
  plan: Plan,
  drawn: Map<string, Changes>,
  log: string,
): number {
  const rows = log
    .trim()
    .split('\n')
    .map((row) => row.split(' '));
  // The first line is where the module finds the host's timing.
  const latencyPs = (1e12 * plan.decoder.link().latencyWords) / plan.timing.pixelClockHz;
  const fromPs = moved ? MOVED_LINE * linePs(plan) + latencyPs : linePs(plan);
  let count = 0;
  OUTPUTS[chip].forEach((pin, bit) => {
    const [delayed, delayPs] = OUTPUT_DELAYS_PS[chip] ?? [/^$/, 0];
    const originPs = startPs(plan) + (delayed.test(pin) ? delayPs : 0);
    const logged = rows.map(([ps, bits]) => ({
      ps: Number(ps) - originPs,
      level: bits.at(-1 - bit) as string,
    }));
    // The span's ends keep clear of any edge.
    const [expected, actual] = [drawn.get(pin) ?? [], logged].map((changes) =>
      changesWithin(changes, fromPs + 250, (LINES - 1) * linePs(plan) + 250),
    );
    if (expected.length === 1 && expected[0].level === 'z')
      return assert.equal(actual.length, 1, `${chip} drives ${pin}`);
    for (let n = 0; n < Math.max(expected.length, actual.length); n++) {
      const isSame =
        expected[n]?.level === actual[n]?.level && Math.abs(expected[n].ps - actual[n].ps) <= TOLERANCE_PS;
      if (!isSame)
        assert.fail(
          `${chip} ${preset ?? 'default'} ${pin}: ${JSON.stringify({ n, waves: expected[n], pins: actual[n] })}`,
        );
    }
    count += expected.length;
  });
  assert.ok(count > 500, `${chip} made only ${count} edges`);
  return count;
}

async function simulate(
  command: string[],
  folder: string,
  hosts: Map<string, Host>,
  plans: Plan[][],
): Promise<void> {
  for (const chip of chipNames) rmSync(path.join(folder, `${chip}.in`), { force: true });
  for (const each of plans) writeFileSync(path.join(folder, `${each[0].chip.name}.in`), stimulus(each));
  const { status, output } = await runAgainst(
    command,
    folder,
    (chip) => hosts.get(chip)?.board ?? openLocalBoard({ chip }),
  );
  assert.equal(status, 0, output);
}

const hostsOf = async (cases: Case[]): Promise<Map<string, Host>> =>
  new Map(await Promise.all(cases.map(async (each) => [each.chip, await prepared(each)] as const)));

/** What each chip's pins can tell of the host's timing. */
const WINDOWS = ['linePixels', 'intervalPixels', 'clampFrom', 'clampTo'];
const PULSES = ['blackFrom', 'blackTo', 'shpStart', 'shpStop', 'shdStart', 'shdStop'];
const MEASURED: Record<string, string[]> = {
  lm98722: ['linePixels'],
  lm98640: WINDOWS,
  lm98620: [...WINDOWS, ...PULSES],
  lm98519: [...WINDOWS, ...PULSES],
  lm98501: [...WINDOWS, ...PULSES, 'bolFrom', 'bolTo'],
};

/** The twin is told nothing true of the host's timing, and must have all of it from the pins. */
async function proveMeasuring(command: string[], folder: string): Promise<void> {
  const hosts = await hostsOf(
    chipNames.map((chip) => ({ chip, preset: chip === 'lm98722' ? 'slave' : undefined })),
  );
  const timingOf = async (host: Host): Promise<number[]> => {
    const [{ status }] = await host.perform({ kind: 'peek' });
    return MEASURED[host.chip.name].map((name) => Number(status?.hostTiming?.[name].toFixed(2)));
  };
  const plans = await Promise.all([...hosts.values()].map((host) => plansOf(host)));
  const expected = await Promise.all([...hosts.values()].map(timingOf));
  for (const [chip, host] of hosts) {
    await host.line(0);
    await host.timing(Object.fromEntries(MEASURED[chip].slice(1).map((name) => [name, 0])));
  }
  await simulate(command, folder, hosts, plans);
  // The bench stops each clock after its chip's last line.
  for (const host of hosts.values()) await host.clock(host.board.info.hardware.clock.hz);
  assert.deepEqual(await Promise.all([...hosts.values()].map(timingOf)), expected);
}

export async function provePins(simulator: Simulator, folder: string): Promise<string> {
  const command = await compile(simulator, 'pins_bench', folder);
  let edges = 0;
  for (const cases of RUNS) {
    const hosts = await hostsOf(cases);
    const plans = await Promise.all([...hosts.values()].map((host, n) => plansOf(host, cases[n])));
    await simulate(command, folder, hosts, plans);
    for (const [n, each] of cases.entries()) {
      const log = readFileSync(path.join(folder, `${each.chip}.out`), 'utf8');
      edges += compare(each, plans[n][0], await drawnByWaves(each, plans[n][0]), log);
    }
  }
  await proveMeasuring(command, folder);
  return `${edges} edges of ${RUNS.flat().length} set-ups are those of waves, and the host's timing is measured`;
}
