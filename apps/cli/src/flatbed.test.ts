import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { ConsoleSession } from '@scantwin/console';
import { describeWith, runProgram, scantwin, scratchFolder } from '@scantwin/test-support';

const scratch = scratchFolder();

// At power-up the carriage is 10 mm from home, which is 945 steps.

describe('the console', () => {
  it('drives the carriage by moves and by pins', async () => {
    const session = new ConsoleSession(openLocalBoard({ preset: 'flatbed' }));
    const script = [
      'move -944 8000 1e6',
      'wait 1s',
      'expect home 1',
      'pin DIR 0',
      'pulse STEP',
      'expect home 1',
      'carriage',
      'move 1.5 10',
    ];
    const answers = [];
    for (const line of script) answers.push(await session.execute(line, 1));
    expect(answers.map(({ ok }) => ok)).toEqual([true, true, false, true, true, true, true, false]);
    expect(answers[6].carriage).toEqual({ isHome: true, isMoving: false, steps: -945, positionMm: 0 });
  });
});

describeWith('a C program', 'gcc libc6-dev', 'cc --version', () => {
  const program = path.join(scratch, 'home');

  it('finds home', async () => {
    writeFileSync(
      `${program}.c`,
      `#include <stdio.h>
       #include "scantwin.h"
       int main(void) {
         scantwin *twin = scantwin_open(NULL, NULL);
         int polls = 0;
         if (scantwin_move(twin, -5000, 2000, 0) < 0) return 1;
         for (; scantwin_home(twin) == 0; polls++) scantwin_wait(twin, 0.05);
         printf("%d %d", polls, scantwin_moving(twin));
         scantwin_stop(twin);
         printf(" %d", scantwin_moving(twin));
       }`,
    );
    await runProgram('cc', ['-Ic', '-o', program, `${program}.c`, 'c/scantwin.c']);
    // 100 steps between two looks.
    expect(
      await scantwin(['exec', '--preset', 'flatbed', '--strict', '--', program], {
        env: { XDG_CACHE_HOME: scratch },
      }),
    ).toMatchObject({ status: 0, stdout: '10 1 0' });
  });
});
