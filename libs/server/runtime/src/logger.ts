import type { LoggerService } from '@nestjs/common';
import { destination, type Logger, pino } from 'pino';
import { currentRequestId } from './request-id';

export type { Logger };

/** One JSON object a line, on standard error. */
export const createLogger = (service: string, level: string): Logger =>
  pino(
    {
      level,
      base: { service, pid: process.pid },
      mixin: () => ({ requestId: currentRequestId() }),
      formatters: { level: (label) => ({ level: label }) },
    },
    destination({ dest: 2, sync: true }),
  );

/** Nest's own start-up chatter is kept for debugging. */
export const nestLogger = (logger: Logger): LoggerService => ({
  log: (message: unknown) => logger.debug(String(message)),
  warn: (message: unknown) => logger.warn(String(message)),
  error(message: unknown, ...details: unknown[]) {
    // Nest also throws an error that stops it from starting, and the program reports that one itself.
    const isStartUpError = details.at(-1) === 'ExceptionHandler';
    logger[isStartUpError ? 'debug' : 'error'](message);
  },
});
