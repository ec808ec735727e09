import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from '@jest/globals';
import { describeWith, runProgram, scantwin, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';

const cwd = scratchFolder();
const env = { XDG_CACHE_HOME: path.join(cwd, 'cache') };
const PYTHON = '/usr/bin/python3';
const exec = (flags, ...command) => scantwin(['exec', ...flags, '--', ...command], { cwd, env });
const inScratch = (name) => path.join(cwd, name);
const unsettledFrames = (stderr) =>
  Number(/not-settled.*?(?:\[(\d+) times\])?$/m.exec(stderr)?.[1] ?? Number(stderr.includes('not-settled')));

const PRELUDE = `
import os, select, signal, subprocess, threading, time
spi = os.open('/dev/spidev0.0', os.O_RDWR)
def after_reset(wait):
    os.write(spi, b'\\x01\\x48'); wait(); os.write(spi, b'\\x03\\x02'); time.sleep(0.05)
`;

describeWith(
  'programs under exec',
  'gcc python3-spidev',
  `command -v cc && ${PYTHON} -c "import spidev"`,
  () => {
    it('have each kind of wait counted', async () => {
      const program = `${PRELUDE}
def spin():
    end = time.monotonic() + 0.051
    while time.monotonic() < end: pass
def timer():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    signal.setitimer(signal.ITIMER_REAL, 0.051); signal.sigwait([signal.SIGALRM])
for wait in [lambda: time.sleep(0.05), spin, timer, lambda: select.select([], [], [], 0.051),
             lambda: threading.Event().wait(0.051), lambda: subprocess.run(['sleep', '0.05'])]:
    after_reset(wait)`;
      expect(await exec(['--strict'], PYTHON, '-c', program)).toEqual({ status: 0, stdout: '', stderr: '' });
    });

    it('are not credited with time that they did not ask for, unless by --wall-clock', async () => {
      const program = `${PRELUDE}
def held_up(): os.system('env -u LD_PRELOAD sleep 0.06')
after_reset(held_up)
after_reset(lambda: (held_up(), time.sleep(0.04)))`;
      const { status, stderr } = await exec(['--strict'], PYTHON, '-c', program);
      expect([status, unsettledFrames(stderr)]).toEqual([1, 2]);
      expect(await exec(['--strict', '--wall-clock'], PYTHON, '-c', program)).toMatchObject({ status: 0 });
    });

    it('get their own answers on a descriptor that they share', async () => {
      const program = `
import os, spidev, stat
spi = spidev.SpiDev(); spi.open(0, 0)
assert stat.S_ISCHR(os.stat('/dev/spidev0.0').st_mode) and stat.S_ISCHR(os.fstat(spi.fileno()).st_mode)
spi.loop = True
child = os.fork()
sent = [1, 2] if child else [3, 4, 5]
assert all(spi.xfer2(list(sent)) == sent for _ in range(50))
if child: assert os.wait()[1] == 0`;
      expect(await exec([], PYTHON, '-c', program)).toEqual({ status: 0, stdout: '', stderr: '' });
    });

    it("send a frame for each of a shell's writes", async () => {
      const script = String.raw`exec 3>/dev/spidev0.0; printf '\3\2' >&3; printf '\5\100' >&3; env printf '\4\160' >/dev/spidev0.0`;
      expect(await exec(['--strict', '--record', 'shell.txt'], 'bash', '-c', script)).toMatchObject({
        status: 0,
      });
      expect(readFileSync(inScratch('shell.txt'), 'utf8').match(/^spi .*/gm)).toEqual([
        'spi 16 0x0302',
        'spi 16 0x0540',
        'spi 16 0x0470',
      ]);
    });

    it('scan a page by GPIO, SPI and V4L2, and leave the chip fit for --out', async () => {
      const [width, height] = [96, 40];
      const page = Buffer.from(
        Array.from(
          { length: 3 * width * height },
          (_, at) => 140 + 80 * Math.sin((Math.floor(at / 3) % width) / 9 + at / (18 * width) + (at % 3)),
        ),
      );
      await sharp(page, { raw: { width, height, channels: 3 } }).toFile(inScratch('page.png'));
      await runProgram('cc', ['-o', inScratch('scan'), 'examples/linux-scanner/scan.c', '-lm']);
      const flags = ['--strict', '--page', 'page.png', '--out', 'out'];
      expect(await exec(flags, './scan', 'page.ppm', `${width}`, `${height}`)).toMatchObject({ status: 0 });
      const psnrDb = (picture) =>
        10 *
        Math.log10(
          (255 ** 2 * page.length) / page.reduce((sum, level, at) => sum + (level - picture[at]) ** 2, 0),
        );
      expect(psnrDb(readFileSync(inScratch('page.ppm')).subarray(-page.length))).toBeGreaterThan(30);
      expect(psnrDb(await sharp(inScratch('out/scan.png')).raw().toBuffer())).toBeGreaterThan(36);
    });

    it("get the kernel's answers to calls that stock tools do not make", async () => {
      const source = 'apps/cli/src/commands/exec/kernel-answers.c';
      expect(await runProgram('cc', ['-o', inScratch('answers'), source])).toMatchObject({ status: 0 });
      writeFileSync(inScratch('home.yaml'), 'version: 1\ncarriage: { startMm: 0 }\n');
      expect(await exec(['--board', 'home.yaml'], './answers')).toMatchObject({
        status: 0,
        stdout: 'done\n',
      });
    });

    it('are not started if the page cannot be read', async () => {
      expect(await exec(['--page', 'none.png', '--out', 'none'], 'echo', 'ran')).toMatchObject({
        status: 2,
        stdout: '',
      });
    });
  },
);

describeWith(
  'stock tools under exec',
  'gcc gpiod v4l-utils ffmpeg',
  'command -v gpioset && command -v v4l2-ctl && command -v ffmpeg',
  () => {
    it('find and drive the pins', async () => {
      const script = String.raw`gpioinfo | grep -c '"CAL"'; gpioget $(gpiofind RESET); gpioset $(gpiofind RESET)=0; printf '\3\2' >/dev/spidev0.0`;
      expect(await exec(['--strict'], 'sh', '-c', script)).toMatchObject({
        status: 1,
        stdout: '1\n1\n',
        stderr: expect.stringContaining('held-in-reset'),
      });
    });

    it('step the carriage away from home', async () => {
      const script = `home=$(gpiofind HOME); step=$(gpiofind STEP); gpioget $home; gpioset $(gpiofind DIR)=1
      for n in 1 2 3; do gpioset $step=1; gpioset $step=0; sleep 0.01; done; gpioget $home; gpioset $home=1 || echo refused`;
      writeFileSync(inScratch('carriage.yaml'), 'version: 1\ncarriage: { startMm: 0 }\n');
      expect(await exec(['--strict', '--board', 'carriage.yaml'], 'sh', '-c', script)).toMatchObject({
        status: 0,
        stdout: '1\n0\nrefused\n',
      });
    });

    it('take the same codes by mmap and by read', async () => {
      writeFileSync(
        inScratch('set-up.txt'),
        'input dc 0.3\nwrite state0Length 8\nwrite outputEnable 1\nwrite master 1\nwrite lock 1\n',
      );
      const script = `v4l2-ctl --set-fmt-video=height=2 --stream-mmap --stream-count=3 --stream-to=ctl.raw &&
      ffmpeg -nostdin -loglevel error -f v4l2 -i /dev/video0 -frames:v 3 -f rawvideo ffmpeg.raw &&
      head -c $(wc -c <ctl.raw) /dev/video0 >read.raw`;
      expect(await exec(['--ideal', '--before', 'set-up.txt'], 'sh', '-c', script)).toMatchObject({
        status: 0,
      });
      const [first, ...others] = ['ctl', 'ffmpeg', 'read'].map((name) =>
        readFileSync(inScratch(`${name}.raw`)),
      );
      // 0.3 V × 180 / (277 − 97) / 2.4 V × 65536
      expect(first.readUInt16LE(600)).toBeCloseTo(8192, -1);
      expect(others.map((other) => other.equals(first))).toEqual([true, true]);
    });

    it('find no fault with the video device, by v4l2-compliance', async () => {
      const { stdout } = await exec([], 'v4l2-compliance', '--device', '/dev/video0');
      expect(stdout).toMatch(/Succeeded: \d\d, Failed: 0,/);
    });

    it('time out on a silent link, and are told why', async () => {
      const program = `import os, select; print(select.select([os.open('/dev/video0', os.O_RDONLY)], [], [], 0.01)[0])`;
      expect(await exec(['--strict'], PYTHON, '-c', program)).toMatchObject({
        status: 1,
        stdout: '[]\n',
        stderr: expect.stringContaining('not-running'),
      });
    });
  },
);
