import type { Level } from '@scantwin/timing';

/** Fine enough for a link's bits and clock delay, and coarse enough for readers that turn time into samples. */
const TICK_SECONDS = 100e-12;

interface Wire {
  readonly name: string;
  readonly id: string;
  readonly changes: { tick: number; level: Level }[];
}

const LINES_PER_PIECE = 20_000;

/** A value change dump (IEEE 1364) of one-bit wires, which is all that sigrok reads. */
export class Vcd {
  private readonly wires = new Map<string, Wire>();

  /** A wire's changes must come in order of time. One that comes at or before the last takes its place. */
  set(name: string, seconds: number, level: Level): void {
    let wire = this.wires.get(name);
    if (!wire) {
      // Letters and digits only: some readers fail on `#` and `$` in an id.
      wire = { name, id: `w${this.wires.size.toString(36)}`, changes: [] };
      this.wires.set(name, wire);
    }
    const tick = Math.round(seconds / TICK_SECONDS);
    const { changes } = wire;
    while (changes.length > 0 && changes[changes.length - 1].tick >= tick) changes.pop();
    if (changes.at(-1)?.level !== level) changes.push({ tick, level });
  }

  *text(scope: string, endSeconds: number): Generator<string> {
    const wires = [...this.wires.values()];
    const declarations = wires.map(({ name, id }) => `$var wire 1 ${id} ${name} $end`);
    yield [
      '$version scantwin $end',
      '$timescale 100 ps $end',
      `$scope module ${scope} $end`,
      ...declarations,
      '$upscope $end',
      '$enddefinitions $end',
      '',
    ].join('\n');

    const all = wires.flatMap(({ id, changes }) =>
      [...(changes[0].tick > 0 ? [{ tick: 0, level: 'z' }] : []), ...changes].map(({ tick, level }) => ({
        tick,
        text: level + id,
      })),
    );
    let lines: string[] = [];
    let now = -1;
    for (const { tick, text } of all.sort((a, b) => a.tick - b.tick)) {
      if (tick !== now) lines.push(`#${tick}`);
      now = tick;
      lines.push(text);
      if (lines.length < LINES_PER_PIECE) continue;
      yield `${lines.join('\n')}\n`;
      lines = [];
    }
    yield `${[...lines, `#${Math.max(now + 1, Math.round(endSeconds / TICK_SECONDS))}`].join('\n')}\n`;
  }
}
