import { once } from 'node:events';

/** A command ends when its reader leaves, as `head` does, unless it has a verdict still to reach. */
export const reader = { hasLeft: false, isVerdictPending: false };

/** Results go to standard output. A slow reader slows the command. */
export async function print(...lines: string[]): Promise<void> {
  if (lines.length === 0 || reader.hasLeft || process.stdout.write(`${lines.join('\n')}\n`)) return;
  // main.ts deals with a failed write.
  await once(process.stdout, 'drain').catch(() => undefined);
}

export const printJson = (value: unknown): Promise<void> => print(JSON.stringify(value, null, 2));

/** Rows with their columns lined up. */
export function columns(rows: readonly (readonly string[])[], indent = '  '): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  return rows.map((row) =>
    (indent + row.map((cell, column) => cell.padEnd(widths[column])).join('  ')).trimEnd(),
  );
}

const BAR_CELLS = 30;

/** A bar on standard error, if that is a terminal. */
export class ProgressBar {
  private shown = '';

  show(label: string, fraction: number): void {
    const filled = Math.round(fraction * BAR_CELLS);
    this.draw(
      `${label.padEnd(11)} [${'#'.repeat(filled).padEnd(BAR_CELLS, '.')}] ${Math.floor(100 * fraction)} %`,
    );
  }

  clear(): void {
    this.draw('');
  }

  private draw(text: string): void {
    if (process.stderr.isTTY && text !== this.shown) process.stderr.write(`\r\x1b[K${text}`);
    this.shown = text;
  }
}
