import { formatDiagnostic, RunError } from '@scantwin/diagnostics';
import type { Host } from '@scantwin/host';
import { workspace } from '@scantwin/kernels';
import { receive } from '@scantwin/link';

/** By input. Valid only while it is being visited. */
export type Codes = Readonly<Record<string, Uint16Array>>;

/** Decodes the next lines from the link. `scanLine` counts from the start of the scan. */
export async function eachLine(
  host: Host,
  count: number,
  visit: (codes: Codes, scanLine: number) => void,
): Promise<void> {
  let found = 0;
  for await (const block of host.listen(count)) {
    receive(block, workspace()).forEach(({ codes }, index) => {
      found++;
      visit(
        Object.fromEntries(block.format.inputs.map((input, row) => [input, codes[row]])),
        block.start.scanLine + index,
      );
    });
  }
  if (found === count) return;
  const reasons = host.diagnostics.map((entry) => `\n  ${formatDiagnostic(entry)}`);
  throw new RunError(`the receiver found ${found} of ${count} lines${reasons.join('')}`);
}
