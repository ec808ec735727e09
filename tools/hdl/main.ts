// Proves the HDL modules in both simulators. node tools/run-ts.mjs tools/hdl/main.ts [icarus|verilator] [PROOF...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { messageOf } from '@scantwin/diagnostics';
import type { Simulator } from './bench';
import { proveExample } from './example';
import { proveLimits } from './limits';
import { provePins } from './pins';
import { provePort } from './port';

const PROOFS = { port: provePort, limits: proveLimits, pins: provePins, example: proveExample };
const SIMULATORS: Simulator[] = ['icarus', 'verilator'];

const asked = process.argv.slice(2);
const unknown = asked.find((word) => ![...SIMULATORS, ...Object.keys(PROOFS)].includes(word));
if (unknown) throw new Error(`"${unknown}" is neither a simulator nor a proof`);

function chosen<Name extends string>(all: Name[]): Name[] {
  const named = all.filter((name) => asked.includes(name));
  return named.length > 0 ? named : all;
}

async function proveIn(simulator: Simulator): Promise<void> {
  const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-hdl-'));
  for (const name of chosen(Object.keys(PROOFS) as (keyof typeof PROOFS)[])) {
    try {
      console.log(`${simulator}: ${await PROOFS[name](simulator, folder)}`);
    } catch (error) {
      console.error(`${simulator}: the proof "${name}" FAILED: ${messageOf(error).slice(0, 4000)}`);
      process.exitCode = 1;
    }
  }
  rmSync(folder, { recursive: true, force: true });
}

await Promise.all(chosen(SIMULATORS).map(proveIn));
