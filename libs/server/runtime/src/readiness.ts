import { messageOf } from '@scantwin/diagnostics';

/** Gives the reason why a part cannot work now, or throws it. It must have a deadline of its own. */
export type ReadinessCheck = () => string | undefined | Promise<string | undefined>;

/** Whether a process can do its work now. One that is not ready is still alive, and a restart would not help it. */
export class Readiness {
  private readonly checks: ReadinessCheck[] = [];
  private asking: Promise<string | undefined> | undefined;
  private isStopping = false;

  add(check: ReadinessCheck): void {
    this.checks.push(check);
  }

  noteStopping(): void {
    this.isStopping = true;
  }

  /** Undefined if it is ready. Probes need no token, so those that come together share one round of checks. */
  async problem(): Promise<string | undefined> {
    if (this.isStopping) return 'it is stopping';
    this.asking ??= this.firstProblem().finally(() => (this.asking = undefined));
    return this.asking;
  }

  private async firstProblem(): Promise<string | undefined> {
    try {
      for (const check of this.checks) {
        const problem = await check();
        if (problem !== undefined) return problem;
      }
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
}
