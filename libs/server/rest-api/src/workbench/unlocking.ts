import type { Plan } from '@scantwin/board';
import type { PlacedField, RegisterFile } from '@scantwin/registers';
import { fileOf } from './plans';

/** The flag, if there is one, whose clearing would let a refused write to the field through. */
export function lockOn(plan: Plan, field: PlacedField): PlacedField | undefined {
  const { chip, setup } = plan;
  const isRefused = (file: RegisterFile): boolean =>
    chip.decode(file.bytes, setup.conditions).control().refusal(field, file.read(field.slices[0].address)) !==
    undefined;
  const present = fileOf(plan);
  if (!isRefused(present)) return undefined;
  const lock = chip.table.fields.find(({ name, width }) => {
    if (width !== 1 || present.code(name) === 0) return false;
    const file = fileOf(plan);
    file.setCode(name, 0);
    return !isRefused(file);
  });
  return lock?.name === field.name ? undefined : lock;
}
