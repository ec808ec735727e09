import { messageOf } from '@scantwin/diagnostics';
import { Child, type Stack } from '@scantwin/launcher';

/** Workers that share the queue, each with one wrong setting. */
export async function startMisconfiguredWorkers(
  stack: Stack,
): Promise<{ stopAndJudge(): Promise<string[]> }> {
  const mistakes = Object.entries({
    SCANTWIN_LINK_ADDRESS: stack.env.SCANTWIN_TIMING_ADDRESS,
    SCANTWIN_TOKEN: 'not-the-token',
  });
  const workers = mistakes.map(([name, value]) => {
    const lines: string[] = [];
    const child = Child.program(
      `the worker with a wrong ${name}`,
      'scan-worker',
      { ...stack.env, [name]: value },
      (line) => lines.push(line),
    );
    return { child, logged: (message: string) => lines.some((line) => line.includes(`"msg":"${message}"`)) };
  });
  await Promise.all(workers.map(({ child }) => child.start()));
  return {
    async stopAndJudge() {
      await Promise.all(workers.map(({ child }) => child.stop()));
      return workers
        .filter(({ logged }) => !logged('paused') || logged('taking jobs'))
        .map(({ child }) => `${child.name} did not stay paused`);
    },
  };
}

/** Starts another API on the stack's folder. Gives the problems: none if it was refused, and named the first. */
export async function trySecondServer(stack: Stack): Promise<string[]> {
  const env = { ...stack.env, SCANTWIN_PORT: '0', SCANTWIN_CONSOLE_PORT: '0' };
  const second = Child.program('a second server', 'scan-api', env);
  const outcome = await second.start().then(() => 'a second server started on the same folder', messageOf);
  await second.stop();
  return outcome.includes(`(process ${stack.child('scan-api').pid} on `) ? [] : [outcome];
}
