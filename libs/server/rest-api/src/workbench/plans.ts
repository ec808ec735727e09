import { Plan, type Setup, SlavePlan } from '@scantwin/board';
import { hardwareSeenBy } from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import { RegisterFile } from '@scantwin/registers';

/** The chip that clocks the sensor, and the one that is looked at. On most boards they are the same. */
export interface Plans {
  readonly master: Plan;
  readonly selected: Plan;
  readonly position: number;
  /** Why the selected chip makes no lines. */
  readonly halts: readonly Diagnostic[];
}

/** `setups` has one for each chip. */
export function plansOf(setups: readonly Setup[], position: number): Plans {
  const master = new Plan(setups[0]);
  const halts = master.decoder.halts();
  if (position === 0) return { master, selected: master, position, halts };
  const { conditions, ...rest } = setups[position];
  const hardware = hardwareSeenBy(conditions.hardware, position);
  const own = { ...rest, conditions: { ...conditions, hardware } };
  if (halts.length > 0) return { master, selected: new Plan(own), position, halts };
  const selected = SlavePlan.following(master, own, position);
  return { master, selected, position, halts: selected.decoder.halts() };
}

/** A copy of the registers, with the status bits as a read would find them. */
export function fileOf({ chip, setup, decoder }: Plan): RegisterFile {
  const file = new RegisterFile(chip.table, setup.registers.slice());
  for (const [field, code] of Object.entries(decoder.control().status())) file.setCode(field, code);
  return file;
}
