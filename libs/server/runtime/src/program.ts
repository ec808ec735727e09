import { InputError, messageOf } from '@scantwin/diagnostics';
import { createLogger } from './logger';
import { Runtime } from './runtime';

/** One part of a program, such as a server. */
export interface Running {
  /** By what each is for. */
  readonly addresses: Readonly<Record<string, string>>;
  close(): Promise<void>;
}

/** After the grace period, what is left of closing gets this long. */
const CLOSING_MS = 3000;

/** Runs a service as a whole process: it starts its parts, and closes them in turn on a signal or if its parent dies. */
export async function runProgram(
  name: string,
  start: (runtime: Runtime) => Promise<readonly Running[]>,
): Promise<never> {
  const stopping = new Promise((resolve) =>
    ['SIGINT', 'SIGTERM', 'disconnect'].forEach((event) => process.on(event, resolve)),
  );
  try {
    const runtime = new Runtime(name, process.env);
    const parts = await start(runtime);
    const addresses = Object.assign({}, ...parts.map((part) => part.addresses)) as Running['addresses'];
    runtime.logger.info(addresses, 'ready');
    if (process.connected) process.send?.(addresses);
    // A parent that died while the program loaded has left no event behind.
    if (!process.send || process.connected) await stopping;
    runtime.readiness.noteStopping();
    runtime.logger.info('stopping');
    setTimeout(() => process.exit(1), runtime.graceMs + CLOSING_MS);
    for (const part of parts) await part.close();
    process.exit(0);
  } catch (error) {
    createLogger(name, 'error').fatal(messageOf(error));
    process.exit(error instanceof InputError ? 2 : 1);
  }
}
