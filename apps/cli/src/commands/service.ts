import { pathToFileURL } from 'node:url';
import { programPath } from '@scantwin/launcher';
import { leaveSignals } from '../lifecycle';

/** Becomes one service. It takes its settings from the environment, and handles signals itself. */
export async function service(name: string): Promise<void> {
  leaveSignals();
  await import(pathToFileURL(programPath(name)).href);
}
