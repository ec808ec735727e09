import type { Action, Outcome } from '@scantwin/board';
import type { Chip } from '@scantwin/chips';
import { AccessFollower } from './access-follower';
import type { Observer } from './observed';

export interface Covered {
  readonly total: number;
  readonly touched: readonly string[];
  readonly untouched: readonly string[];
}

export interface CoverageReport {
  readonly version: 1;
  readonly chip: string;
  /** Written or read. */
  readonly registers: Covered;
  /** Written with something other than their reset value, or if they are read-only, read. */
  readonly fields: Covered;
  /** `field=value`, for each named choice of a field that was written. */
  readonly modes: Covered;
}

/** Frames with these diagnostics never reached a register. */
const IGNORED = ['short-frame', 'other-device', 'held-in-reset', 'no-clock'];

const covered = (all: readonly string[], touched: ReadonlySet<string>): Covered => ({
  total: all.length,
  touched: all.filter((name) => touched.has(name)),
  untouched: all.filter((name) => !touched.has(name)),
});

/** Which registers, fields and modes a host has touched. */
export class Coverage implements Observer {
  private readonly follower: AccessFollower;
  private readonly touched = {
    registers: new Set<string>(),
    fields: new Set<string>(),
    modes: new Set<string>(),
  };

  constructor(private readonly chip: Chip) {
    this.follower = new AccessFollower(chip);
  }

  performed(action: Action, { frames, diagnostics }: Outcome): void {
    const { touched } = this;
    this.follower.followPins(action);
    if (diagnostics.some(({ code, frame }) => frame !== undefined && IGNORED.includes(code))) return;
    const refused = diagnostics
      .filter(({ code }) => code === 'locked-write' || code === 'read-only-write')
      .map(({ field }) => field);
    for (const { sdi } of frames) {
      const access = this.follower.follow(sdi);
      if (!access) continue;
      const { register, isRead, data } = access;
      touched.registers.add(register.name);
      for (const { field, mask, lsb } of register.parts) {
        if (isRead !== (field.access === 'read-only') || refused.includes(field.name)) continue;
        if (isRead || (data ^ register.reset) & mask) touched.fields.add(field.name);
        if (field.choices) touched.modes.add(`${field.name}=${String(field.choices[(data & mask) >> lsb])}`);
      }
    }
  }

  report(): CoverageReport {
    const { name: chip, table } = this.chip;
    const isNamed = (value: unknown): value is string | number =>
      typeof value === 'string' || typeof value === 'number';
    const modes = table.fields.flatMap(({ name, choices = [], access }) =>
      access === 'read-only' ? [] : choices.filter(isNamed).map((value) => `${name}=${value}`),
    );
    return {
      version: 1,
      chip,
      registers: covered(
        table.bytes.map(({ name }) => name),
        this.touched.registers,
      ),
      fields: covered(
        table.fields.map(({ name }) => name),
        this.touched.fields,
      ),
      modes: covered([...new Set(modes)], this.touched.modes),
    };
  }
}
