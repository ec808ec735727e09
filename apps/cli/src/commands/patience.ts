import { setTimeout as sleep } from 'node:timers/promises';
import { UnavailableError } from '@scantwin/diagnostics';
import { stallMsFrom } from '@scantwin/runtime';

const RETRY_MS = 250;

/** Waits out an outage of the API or its Redis. An API that has never answered is an error at once: its address may be wrong. */
export class Patience {
  private readonly limitMs = 4 * stallMsFrom(process.env);
  private hasAnswered = false;

  constructor(private readonly jobIds: () => readonly string[]) {}

  /** `ask` must be safe to repeat. */
  async with<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
    for (let deadline: number | undefined; ; await sleep(RETRY_MS)) {
      try {
        const answer = await ask();
        this.hasAnswered = true;
        return answer;
      } catch (error) {
        if (
          !(error instanceof UnavailableError && this.hasAnswered) ||
          performance.now() > (deadline ?? Infinity)
        )
          throw error;
        if (deadline === undefined)
          console.error(
            `${error.message}; waiting up to ${this.limitMs / 1e3} s for it. Jobs: ${this.jobIds().join(' ')}`,
          );
        deadline ??= performance.now() + this.limitMs;
      }
    }
  }
}
