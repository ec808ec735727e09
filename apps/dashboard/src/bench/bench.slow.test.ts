import { readFileSync } from 'node:fs';
import { beforeEach, expect, it } from '@jest/globals';
import { until } from '@scantwin/test-support';
import sharp from 'sharp';
import { describeInBrowser } from '../../test/browser';

describeInBrowser('the bench', (tab) => {
  const { visit, panel, sees, press, saved } = tab;
  let page;
  beforeEach(() => void ({ page } = tab));

  const open = async (chip = 'lm98722', preset = 'default') => {
    await visit('bench');
    await page.getByRole('combobox', { name: 'Chip' }).selectOption(chip);
    await page.getByRole('combobox', { name: 'Preset' }).selectOption(preset);
    await press('Open board');
    await sees(panel('Board'), chip.toUpperCase());
  };
  const give = async (button, name, contents) => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(button)]);
    await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(contents) });
  };
  const command = async (line) => {
    await page.getByLabel('Console command').fill(line);
    await page.keyboard.press('Enter');
  };
  const statistics = () => page.getByRole('table', { name: 'Statistics' });
  const firstMean = async () => Number(await statistics().locator('tbody td').first().textContent());
  const register = (address) => page.getByRole('listitem', { name: `Register ${address}` });
  const field = (name) => page.locator(`#field-${name}`);
  const focused = () => page.evaluate('document.activeElement.id');

  it('edits a register by keyboard, marks it, logs it, and keeps it through a reload', async () => {
    await open();
    await until('white is measured', async () => (await firstMean()) > 40_000);
    // The reference firmware's line is 5507 pixels, and a pixel is three clocks of 45 MHz.
    await sees(page.getByLabel('Line rate'), `${(15e3 / 5507).toFixed(4)} kHz`);
    await press('Page 1');
    await field('redPga').focus();
    await page.keyboard.type('zz\n');
    expect(await field('redPga').evaluate((input) => input.validationMessage)).toBe('Give 00 to FF, in hex');
    await field('redPga').fill('60');
    await page.keyboard.press('Enter');
    await page.keyboard.press('ArrowUp');
    // 180 / (277 − 0x61)
    await sees(register('1:0x01'), '× 1.000, 0.00 dB');
    await register('1:0x01').getByRole('img', { name: 'Just changed, from 0x60' }).first().waitFor();
    await until('red falls', async () => (await firstMean()) < 30_000);
    await sees(panel('Serial frames'), 'write 1:0x01 0x61 redPga');
    await page.getByLabel('Registers to show').selectOption('recent');
    await until('one is left', async () => (await page.locator('.register').count()) === 1);
    expect(await saved('Export script')).toContain('write 0:0x00 0x22\nwrite 1:0x01 0x61\n');
    expect(await saved('Export C table')).toContain('{1, 0x01, 0x61},');

    await page.reload();
    await page.getByLabel('Find a field').fill('redPga');
    expect(await field('redPga').inputValue()).toBe('61');
    await press('Run calibration');
    await until('red is back', async () => (await firstMean()) > 40_000);
    await command('write redPga 999');
    await sees(page.getByRole('alert'), 'redPga takes 0 to 255');
  });

  it('zooms in on the black level, and switches a channel off', async () => {
    await open('lm98640');
    await press('Black pixels');
    await sees(panel('Histogram'), '1 code a bin');
    expect(await firstMean()).toBeLessThan(2 ** 14 / 10);
    await statistics().getByLabel('CH2').press('Space');
    await until('it has gone', async () => !(await panel('Histogram').textContent()).includes('CH2'));

    await page.getByLabel('Live').press('Space');
    const plot = panel('Line profile').getByRole('group');
    const pixels = async () =>
      (await statistics().locator('caption').textContent()).match(/\d+/g).map(Number);
    await plot.press('0');
    const [, last] = await pixels();
    await plot.press('+');
    expect((await pixels())[0]).toBe(Math.ceil(last / 4));

    // A drag straight down zooms y alone.
    const { x, y, width, height } = await plot.locator('.u-over').boundingBox();
    const drawn = () => plot.locator('canvas').evaluate((canvas) => canvas.toDataURL());
    const [before, [from, to]] = [await drawn(), await pixels()];
    await page.mouse.move(x + width / 2, y + 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 2 });
    await page.mouse.up();
    await until('y is zoomed', async () => (await drawn()) !== before);
    expect((await pixels()).slice(0, 2)).toEqual([from, to]);

    // The page throws if a logarithmic axis is zoomed out to infinity, or takes over a range that reaches below 0.
    const histogram = panel('Histogram').getByRole('group');
    for (let presses = 0; presses < 12; presses++) await histogram.press('PageDown');
    await page.getByLabel('Logarithmic').press('Space');
    await histogram.press('PageDown');
    await panel('Histogram').locator('.zoomed').waitFor();
    await page.getByLabel('Logarithmic').press('Space');
    await panel('Histogram').locator('.zoomed').waitFor({ state: 'detached' });
  });

  it('loads files, and leads from a diagnostic to its field', async () => {
    await visit('bench');
    await give('Load board file…', 'slow.yaml', 'version: 1\nclock: { hz: 30000000 }');
    await sees(page.getByLabel('Pixel clock'), '10 MHz');
    await give('Run a file…', 'late.txt', '# too late\nwrite calibrationLines 9\n');
    await sees(panel('Diagnostics'), /locked-write.*Line 2/);
    await press('Go to calibrationLines');
    await until('it has the focus', async () => (await focused()) === 'field-calibrationLines');

    await give('Load set-up…', 'bad.txt', 'write lock 1\nwrite nothing 1\n');
    await sees(page.getByRole('alert'), 'bad.txt, line 2');
    await sees(page.getByLabel('Pixel clock'), '10 MHz');
    await give('Load set-up…', 'list.csv', 'page,address,value\n1,1,50\n');
    await page.getByLabel('Flags for list.csv').pressSequentially('--radix hex\n');
    await sees(panel('Line profile'), 'No lines come');
    await press('Page 1');
    expect(await field('redPga').inputValue()).toBe('50');
  });

  it("loads a logic analyser's capture, and gets lines once its mistake is mended", async () => {
    await visit('bench');
    await give('Load set-up…', 'capture.csv', readFileSync('examples/traces/capture.csv'));
    await sees(panel('Diagnostics'), /read as: Saleae.*locked-write.*Line 118/);
    await sees(panel('Serial frames'), /0x0540.*mainConfig5 locked-write/);
    await sees(panel('Line profile'), 'No lines come');
    await page.getByRole('button', { name: 'Go to outputEnable' }).first().press('Enter');
    await until('it has the focus', async () => (await focused()) === 'field-outputEnable');
    await page.keyboard.press('Space');
    await statistics().waitFor();

    await give('Run a file…', 'list.csv', 'page,address,value,note\n1,0x01,0x50,red\n');
    await sees(panel('Diagnostics'), 'Columns left out: note.');
  });

  it('leads from a clipped signal to its gain, in a reading and in a scan', async () => {
    await open('lm98519');
    await command('write g2Pga 255');
    await press('Go to g2Pga');
    await until('it has the focus', async () => (await focused()) === 'field-g2Pga');
    await page.getByLabel('Live').press('Space');
    const white = sharp({ create: { width: 32, height: 16, channels: 3, background: '#ffffff' } });
    await give('Choose an image…', 'white.png', await white.png().toBuffer());
    await press('Scan with these registers');
    await page.locator('.bench-report').getByRole('button', { name: 'Go to g2Pga' }).first().press('Enter');
    await until('it has it again', async () => (await focused()) === 'field-g2Pga');
  });

  it('fills the waterfall, scans with the registers, and stops a long wait', async () => {
    await open('lm98501', 'auto-black');
    const newest = () =>
      panel('Waterfall')
        .locator('canvas')
        .evaluate((canvas) => canvas.getContext('2d').getImageData(320, canvas.height - 1, 1, 1).data[0]);
    await until('white shows', async () => (await newest()) > 128);
    const grey = sharp({ create: { width: 32, height: 16, channels: 3, background: '#808080' } });
    await give('Choose an image…', 'grey.png', await grey.png().toBuffer());
    await press('Scan with these registers');
    await sees(panel('Quality'), /SNR dB\d\d\.\d/);
    await command('write gain2 0');
    await sees(panel('Serial frames'), /0x00 gain2/);
    await press('Scan with these registers');
    await sees(panel('Scan on the bench'), /gain2 0x\w\w → 0x00/);
    await sees(panel('Settings'), 'restore data (a snapshot)');
    await press('Dark');
    await until('black shows', async () => (await newest()) < 32);

    await Promise.all([page.waitForRequest(/commands$/), command('wait 86400s')]);
    await press('Stop');
    await sees(page.getByRole('alert'), 'Stopped');
    await page.getByLabel('Fault', { exact: true }).selectOption('lost-clock');
    await press('Switch on');
    await sees(panel('Diagnostics'), 'lost-clock');
  });

  it('shows each of two chips, on a phone', async () => {
    await page.setViewportSize({ width: 390, height: 800 });
    await open('lm98722', 'dual');
    expect(await field('master').isChecked()).toBe(true);
    await press('Chip 1');
    await until('the slave shows', async () => !(await field('master').isChecked()));
    for (const name of ['Registers', 'Line profile', 'Waterfall', 'One line', 'One pixel', 'Serial frames'])
      expect((await panel(name).boundingBox()).width).toBeGreaterThan(360);
  });

  it('draws the timing of a chip whose host makes it, on a tablet', async () => {
    await page.setViewportSize({ width: 768, height: 1000 });
    await open('lm98620');
    await sees(panel('One pixel'), /SAMPLE [\d.]+ ns/);
    await command('timing clampTo 41');
    await sees(panel('One line'), /clamp \d+–40/);
  });
});
