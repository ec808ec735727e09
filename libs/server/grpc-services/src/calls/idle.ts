import type { Provider } from '@nestjs/common';
import { boardLimits, Runtime } from '@scantwin/runtime';

/** How long a stream waits for a client that reads nothing, and a board for a host that does nothing. */
export const IDLE_MS = Symbol('IDLE_MS');

export const idleMsProvider: Provider = {
  provide: IDLE_MS,
  inject: [Runtime],
  useFactory: (runtime: Runtime) => 1e3 * runtime.settings(boardLimits).SCANTWIN_IDLE_SECONDS,
};
