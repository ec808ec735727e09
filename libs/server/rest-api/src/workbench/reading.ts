import type { Reading } from '@scantwin/api-types';
import type { Input, Plan } from '@scantwin/board';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { CapturedLine } from '@scantwin/host';
import { fileOf, type Plans } from './plans';
import { histogramOf } from './statistics';
import { timingOf } from './timing-view';
import { pictureOf } from './waterfall';
import { waveformOf } from './waveform';

const BINS = 256;

/** What is wrong with the set-up as it stands. Slaves are judged as their lines pass. */
function standingDiagnostics(plan: Plan, input: Input): Diagnostic[] {
  const halts = plan.decoder.halts();
  if (halts.length > 0) return halts;
  const hasSensor = ['white', 'dark', 'page'].includes(input.kind);
  return [...plan.decoder.mutes(), ...plan.rules(hasSensor), ...(hasSensor ? plan.sensorDiagnostics() : [])];
}

/** All that the bench shows of a board, after `lines` have passed and `heard` was reported. */
export function readingOf(
  plans: Plans,
  lines: readonly CapturedLine[],
  { input, heard, frames }: { input: Input; heard: readonly Diagnostic[]; frames: number },
): Reading {
  const { master, selected, position, halts } = plans;
  const { table, bits } = master.chip;
  const file = fileOf(selected);
  const all = [...heard, ...standingDiagnostics(master, input)];
  const rowsOf = (name: string): Uint16Array[] =>
    lines.flatMap(({ codes }) => (name in codes ? [codes[name]] : []));
  const faults = new Set(
    [master, selected].flatMap(({ setup }) => setup.faults.map(({ fault }) => fault.kind)),
  );
  return {
    inputs: Object.entries(lines.at(-1)?.codes ?? {}).map(([name, codes]) => ({
      name,
      codes: [...codes],
      histogram: histogramOf(rowsOf(name), 0, 2 ** bits / BINS, BINS),
    })),
    picture: pictureOf(lines, master.setup.conditions.hardware, bits),
    chip: position,
    fields: Object.fromEntries(table.fields.map(({ name }) => [name, file.code(name)])),
    measures: Object.fromEntries(
      Object.entries(selected.decoder.measures()).filter(([, { value }]) => Number.isFinite(value)),
    ),
    registers: Object.fromEntries(
      table.bytes.map(({ address }) => [table.label(address), file.read(address)]),
    ),
    clockHz: master.setup.conditions.clockHz,
    ...(halts.length === 0 && { waveform: waveformOf(plans), timing: timingOf(plans) }),
    frames,
    input: input.kind,
    faults: [...faults],
    diagnostics: [...new Map(all.map((entry) => [`${entry.code} ${entry.message}`, entry])).values()],
  };
}
