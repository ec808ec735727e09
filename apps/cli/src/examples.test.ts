import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { chipNames } from '@scantwin/chips';
import { BIN, describeWith, runProgram, scantwin, scratchFolder, startServer } from '@scantwin/test-support';

const scratch = scratchFolder();
const env = { XDG_CACHE_HOME: path.join(scratch, 'cache') };
const PYTHON = '/usr/bin/python3';
let server;
beforeAll(async () => void (server = await startServer('serve', path.join(scratch, 'data'))));
afterAll(() => server.stop());

describeWith('the C examples', 'gcc libc6-dev make', 'cc --version && make --version', () => {
  const make = (target) =>
    runProgram(
      'make',
      [
        '-s',
        '-C',
        'examples/c-firmware',
        target,
        `BUILD=${scratch}/build`,
        `SCANTWIN=${process.execPath} ${BIN}`,
      ],
      { env },
    );

  it('pass with the driver as it should be, under exec and against a server', async () => {
    const { status, stdout } = await make('test');
    expect({ status, failed: stdout.match(/FAILED.*/g), passed: stdout.match(/^ok/gm)?.length }).toEqual({
      status: 0,
      failed: null,
      passed: 6,
    });
    expect(
      await runProgram(`${scratch}/build/test`, [], {
        env: { SCANTWIN_CONSOLE_ADDRESS: server.announced.console },
      }),
    ).toMatchObject({ status: 0, stdout });
  });

  it('catch the seeded bug, and say what it is', async () => {
    const { status, stdout } = await make('test-bug');
    expect([status, stdout]).toEqual([
      2,
      expect.stringMatching(/FAILED: black[^]*locked-write: calibrationLines is locked/),
    ]);
  });

  it.each(chipNames)('compile the header of the %s without a warning', async (chip) => {
    const source = path.join(scratch, `${chip}.c`);
    writeFileSync(
      source,
      `${(await scantwin(['registers', '--chip', chip, '--format', 'c'])).stdout}\nint main(void) { return ${chip.toUpperCase()}_WRITE_FRAME(0, 0); }\n`,
    );
    expect(
      await runProgram('cc', [
        '-std=c99',
        '-pedantic',
        '-Wall',
        '-Wextra',
        '-Werror',
        '-fsyntax-only',
        source,
      ]),
    ).toMatchObject({ status: 0, stderr: '' });
  });

  describe('with a client that only opens a board', () => {
    const client = path.join(scratch, 'open');
    beforeAll(async () => {
      writeFileSync(
        `${client}.c`,
        '#include <stdio.h>\n#include "scantwin.h"\nint main(int n, char **words) { fputs(scantwin_error(scantwin_open(NULL, words[n - 1])), stdout); }',
      );
      await runProgram('cc', ['-Ic', '-o', client, `${client}.c`, 'c/scantwin.c']);
    });

    it("refuse it a board that is not exec's", async () => {
      const open = (...flags) => scantwin(['exec', ...flags, '--', client, 'chip=lm98640'], { env });
      expect((await open()).stdout).toContain(
        'asks for chip=lm98640, and the board of exec has chip=lm98722',
      );
      expect(await open('--chip', 'lm98640')).toEqual({ status: 0, stdout: '', stderr: '' });
    });

    it('take the token from a file', async () => {
      const locked = await startServer('serve', path.join(scratch, 'locked'), { SCANTWIN_TOKEN: 'secret' });
      const file = path.join(scratch, 'token');
      const open = async () =>
        (
          await runProgram(client, ['seed=2'], {
            env: { SCANTWIN_CONSOLE_ADDRESS: locked.announced.console, SCANTWIN_TOKEN_FILE: file },
          })
        ).stdout;
      try {
        expect(await open()).toContain('cannot read the token in');
        writeFileSync(file, 'secret\n');
        expect(await open()).toBe('');
      } finally {
        await locked.stop();
      }
    });
  });

  it.each([
    ['true', 0, 'never opened /dev/spidev0.0'],
    ['./README.md', 2, 'it is not executable'],
  ])('say why exec of %s tests nothing', async (program, status, message) => {
    expect(await scantwin(['exec', '--', program], { env })).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });

  it('say so where there is no compiler for the shim', async () => {
    const result = await scantwin(['exec', '--', 'true'], {
      env: { XDG_CACHE_HOME: path.join(scratch, 'empty'), CC: 'no-such-compiler' },
    });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('needs a C compiler') });
  });
});

describeWith('spi-tools through exec', 'spi-tools gcc', 'command -v spi-pipe && command -v cc', () => {
  it('keep their settings from one program to the next, and read back one bit late', async () => {
    const script =
      "spi-config -d /dev/spidev0.0 -s 2000000 && spi-config -d /dev/spidev0.0 -q && printf '\\202\\000\\202\\000' | spi-pipe -d /dev/spidev0.0 -b 2 -n 2 | od -An -tx1";
    const { status, stdout, stderr } = await scantwin(['exec', '--', 'sh', '-c', script], { env });
    // 0xC2, one bit late, is 0x61.
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringMatching(/speed=2000000[^]*00 00 61 00/),
      expect.stringContaining('late-read-back'),
    ]);
  });
});

describeWith(
  'python3-spidev through exec',
  'python3-spidev gcc',
  `${PYTHON} -c "import spidev" && command -v cc`,
  () => {
    it('sees the late read-back, and its record replays', async () => {
      const record = path.join(scratch, 'record.txt');
      const { status, stdout } = await scantwin(
        ['exec', '--strict', '--record', record, '--', PYTHON, 'examples/spidev/read_back.py'],
        { env },
      );
      expect([status, stdout]).toEqual([0, 'the first byte is 0x61\nbits 2 to 9 are 0xc2\n']);
      expect(readFileSync(record, 'utf8')).toContain('spi 16 0x0148\nwait 0.');
      expect(await scantwin(['run', record, '--strict'])).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/miso 0x6100\n$/),
      });
    });
  },
);

describeWith(
  'the Python example',
  'python3-grpcio python3-protobuf python3-pytest protobuf-compiler protobuf-compiler-grpc',
  `${PYTHON} -c "import grpc, pytest, google.protobuf" && command -v protoc grpc_python_plugin`,
  () => {
    it('passes', async () => {
      const { stdout } = await runProgram(
        PYTHON,
        ['-B', '-m', 'pytest', '-q', '-p', 'no:cacheprovider', 'examples/python'],
        { env: { SCANTWIN_FRONT_END_ADDRESS: server.announced.frontEnd } },
      );
      expect(stdout).toMatch(/^4 passed/m);
    });

    it('takes a paced stream', async () => {
      // 165,210 samples are 10 lines of 3 × 5507.
      const args = ['-B', 'examples/python/paced.py', '--rate', '1652100', '--seconds', '0.1'];
      const env = { SCANTWIN_FRONT_END_ADDRESS: server.announced.frontEnd };
      expect(await runProgram(PYTHON, args, { env })).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('10 of 10 lines, 0 lost, 0 damaged'),
      });
    });
  },
);

describeWith('the Verilog example', 'iverilog', 'command -v iverilog', () => {
  const simulate = async (name, corrupt) => {
    const cwd = path.join(scratch, name);
    await scantwin(['vectors', '--out', cwd]);
    if (corrupt)
      writeFileSync(
        path.join(cwd, 'pixels.hex'),
        readFileSync(path.join(cwd, 'pixels.hex'), 'utf8').replace(/\n./, '\nf'),
      );
    await runProgram(
      'iverilog',
      [
        '-I',
        '.',
        '-o',
        'bench',
        ...['deserialiser.v', 'testbench.v'].map((file) => path.resolve('examples/verilog', file)),
      ],
      { cwd },
    );
    return runProgram('vvp', ['bench'], { cwd });
  };

  it('recovers every pixel, and fails on a wrong one', async () => {
    expect(await simulate('good')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('PASS: 10952 pixels'),
    });
    expect(await simulate('bad', true)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('1 wrong'),
    });
  });
});
