import { describe, expect, it } from '@jest/globals';
import { raised } from '../observe';
import { levels, nextLine, poweredUp, running, SHORT_LINE } from './bench';

describe('mistakes that real hosts make', () => {
  it('leaving every SH state at length 0: lines come, with no interval', async () => {
    const host = await running({
      state0Length: 0,
      sampling: 'hold',
      outputFormat: 'cmos',
      dataClockOnSh2: true,
    });
    expect((await nextLine(host)).periodPixels).toBe(200);
    expect(raised(host)).toEqual(['no-sh-interval']);
  });

  it('setting up as master, and locking with a frame that makes it a slave', async () => {
    const host = poweredUp();
    await levels(host, 0.3);
    await host.set(SHORT_LINE);
    await host.write([0, 0], 0x21);
    expect(await host.capture(2)).toEqual([]);
    expect(raised(host)).toEqual(['no-line-trigger']);
    await host.line(250);
    expect(await host.capture(2)).toHaveLength(2);
  });

  it('writing only the low byte of Line Length', async () => {
    const host = poweredUp();
    await levels(host, 0.3);
    await host.set({ master: true, outputEnable: true, state0Length: 10 });
    await host.write([2, 0x0e], 100);
    await host.set({ lock: true });
    expect((await nextLine(host)).periodPixels).toBe(10 + 0x1000 + 100);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'partial-write', field: 'lineLength' }]);
  });

  it('and then writing the high byte too late, after the lock bit', async () => {
    const host = poweredUp();
    await host.write([2, 0x0e], 100);
    await host.write([0, 0], 0x23);
    await host.write([2, 0x0d], 0);
    expect(raised(host)).toContain('locked-write');
    await host.capture(1);
    expect(raised(host)).toContain('partial-write');
  });

  it('writing straight after a software reset', async () => {
    const host = poweredUp();
    await host.spi(16, 0x0148);
    await host.spi(16, 0x0805);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'not-settled', frame: 2 }]);
  });

  it('turning on 25-clock mode with the power-down, so that the wake-up is ignored', async () => {
    const host = poweredUp();
    for (const frame of [0x01c1, 0x0140, 0x0805]) await host.spi(16, frame);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'short-frame', frame: 2, count: 2 }]);
    expect(await host.get('powerDown')).toBe(true);
  });

  it('setting the read bit on a write', async () => {
    const host = poweredUp();
    await host.pin('CE', 1);
    await host.spi(16, 0xa805);
    expect(raised(host)).toEqual(['read-with-data']);
    expect(await host.read([0, 0x08])).toBe(0);
  });

  it.each([false, true])('writing the PLL status bit (read before: %s)', async (wasRead) => {
    const host = poweredUp();
    if (wasRead) await host.read([0, 0]);
    await host.clock(0);
    await host.wait(0.05);
    await host.write([0, 0], 0xa2);
    expect(await host.read([0, 0])).toBe(0x22);
    expect(raised(host)).toEqual(['read-only-write']);
  });

  it('collecting a read with only 8 clocks', async () => {
    const host = poweredUp();
    await host.spi(16, 0x8300);
    await host.spi(8, 0);
    expect(host.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'short-frame', advice: expect.stringContaining('read') }),
    );
  });

  it('collecting a read with a word of zeros, which stops the chip', async () => {
    const host = await running();
    await host.spi(16, 0x8300);
    await host.spi(16, 0);
    expect(raised(host)).toContain('dummy-write');
    expect(await host.get('lock')).toBe(false);
  });

  it('sampling SDO on the rising edge, one bit late', async () => {
    const host = poweredUp();
    await host.spi(16, 0x8200);
    expect((await host.spi(16, 0x8200)).miso).toBe(0xc200n >> 1n);
    expect(raised(host)).toEqual(['late-read-back']);
  });

  it('leaving a test pattern on', async () => {
    const host = await running({ afePattern: '0x00FF' });
    expect((await nextLine(host)).codes.R[100]).toBe(0x00ff);
    expect(raised(host)).toEqual(['test-pattern-on']);
  });

  it('never enabling the outputs', async () => {
    const host = await running({ outputEnable: false });
    expect(await host.capture(1)).toEqual([]);
    expect(raised(host)).toEqual(['output-disabled']);
  });

  it('writing registers after the lock bit', async () => {
    const host = await running();
    await host.write([1, 1], 187);
    expect((await nextLine(host)).codes.R[0]).toBe(8192);
    expect(host.takeDiagnostics()).toMatchObject([
      { code: 'locked-write', field: 'redPga', section: '7.5.1' },
    ]);
  });
});
