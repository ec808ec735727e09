import { isNumber, markedNumber } from '../numbers';
import type { Row } from '../trace';

const LABEL = /^(?:r|reg|register) ?_?\[?(0x[\da-f]+|\d[\da-f]*)\]?(?: ?\(\w+\))?:?$/i;

function labelled({ cells }: Row): { label: string; name: string; rest: readonly string[] } | undefined {
  const width = /^reg(ister)?$/i.test(cells[0]) ? 2 : 1;
  const [name, rest] = [cells.slice(0, width).join(' '), cells.slice(width)];
  const label = LABEL.exec(name)?.[1];
  const isDump =
    label !== undefined && isNumber(rest[0] ?? '') && !(isNumber(rest[1] ?? '') && /\d/.test(rest[1]));
  return isDump ? { label, name, rest } : undefined;
}

/**
 * Turns a dump's names for registers into addresses. `R31` and `reg[31]` count in decimal, and so does a name beside a frame
 * that agrees. `REG10` could be in either base, and is left as a bare number.
 */
export function withoutLabels(rows: readonly Row[]): Row[] {
  const found = rows.map(labelled);
  const areDecimal = found.every((row) => !row || /^(r|.*\[)(0|[1-9]\d*)\b/i.test(row.name));
  return rows.map((row, index) => {
    if (!found[index]) return row;
    const { label, rest } = found[index];
    const agrees = Number(markedNumber(rest[0])?.value) >> 8 === Number(label);
    const isDecimal = /^\d+$/.test(label) && (areDecimal || agrees);
    return { ...row, cells: [isDecimal ? `0x${Number(label).toString(16)}` : label, ...rest] };
  });
}
