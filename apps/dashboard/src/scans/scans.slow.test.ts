import { beforeEach, expect, it } from '@jest/globals';
import { until } from '@scantwin/test-support';
import sharp from 'sharp';
import { describeInBrowser } from '../../test/browser';

const grey = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: '#808080' } })
    .png()
    .toBuffer();
/** A short sensor, with more light for its short line. */
const SHORT = 'version: 1\nchip: lm98722\nsensor:\n  activePixels: 256\noptics:\n  illuminanceLux: 30000\n';

describeInBrowser('the Scans view', (tab) => {
  const { visit, panel, sees, press, saved, overflow } = tab;
  let page;
  beforeEach(async () => {
    ({ page } = tab);
    await visit('scans');
  });
  const field = (name) => panel(name.startsWith('Compare') ? 'Scan' : 'New scan').getByLabel(name);
  const unfold = (title) => page.locator('summary', { hasText: title }).press('Enter');
  const choose = (name, buffer) =>
    field('Drop images').setInputFiles({ name, mimeType: 'image/png', buffer });
  async function load(button, name, buffer) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(button)]);
    await chooser.setFiles({ name, mimeType: 'text/plain', buffer });
  }
  const row = (table, name) => panel(table).getByRole('row').filter({ hasText: name });
  const cells = (table, name) => row(table, name).getByRole('cell').allTextContents();
  const centreOf = (label) =>
    page
      .getByLabel(`${label} picture`)
      .evaluate(
        (canvas) => canvas.getContext('2d').getImageData(canvas.width / 4, canvas.height / 2, 1, 1).data[0],
      );

  it('says why each file is refused, keeps the form, and scans once all is corrected', async () => {
    await sees(panel('Jobs'), 'No scans yet');
    await choose('notes.png', Buffer.from('this is not an image'));
    await sees(page.getByRole('alert'), 'is not a PNG');

    for (const title of ['Board file', 'Set-up', 'Faults']) await unfold(title);
    await load('Load a board file…', 'short.yaml', Buffer.from(SHORT.replace('illum', 'ilum')));
    await load('Load a set-up…', 'up.txt', Buffer.from('\ufeffbring-up\r\nwrite redPgaa 1\r\n', 'utf16le'));
    await sees(page.locator('summary'), '2 lines');
    await load('Load a set-up…', 'page.png', await grey(8, 8));
    await sees(page.getByRole('alert'), 'page.png is not a text file');
    await field('Kind of fault').selectOption('lamp-failure');
    await press('Add fault');
    await page.keyboard.press('Tab');
    await page.keyboard.press('End');
    await page.keyboard.type(' aftr=10');

    await choose('grey.png', await grey(90, 40));
    await sees(page.getByRole('alert'), /board, line 6.*did you mean "illuminanceLux"/);
    await field('Text of the board file').fill(SHORT);
    await press('Scan grey.png');
    await sees(page.getByRole('alert'), 'aftr');
    await page.getByLabel('Fault 1', { exact: true }).fill('lamp-failure after=10');
    await press('Scan grey.png');
    // A field's name is checked on the board, so this one becomes a job that fails.
    await sees(panel('Scan').getByRole('alert'), 'redPgaa');
    expect(await field('Text of the set-up').inputValue()).toBe('bring-up\nwrite redPgaa 1\n');
    await field('Text of the set-up').fill('bring-up');
    await press('Scan grey.png');

    await sees(panel('Diagnostics'), /fault-fired.*lamp-failure/);
    const { board, quality, timing } = JSON.parse(await saved('Download report.json'));
    expect(board.sensor.activePixels).toBe(256);
    expect(await cells('Quality', 'PSNR')).toEqual([quality.psnrDb.toFixed(1)]);
    expect(await cells('Timing', 'Line time µs')).toEqual([(1e6 * timing.lineSeconds).toFixed(1)]);
    expect(await cells('Settings', 'Set-up')).toEqual(['1 line']);
    expect(await panel('Jobs').getByRole('listitem').count()).toBe(2);
  });

  it('scans a dropped image whose name is markup, and shows its pixels', async () => {
    const name = '<img src=x onerror="document.title=1">&.png';
    await field('Ideal').press('Space');
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...(await grey(90, 60))]],
    );
    await panel('Jobs').dispatchEvent('drop', { dataTransfer });
    await sees(panel('Scan'), name);
    await sees(page.getByLabel('corrected values'), '128 128 128');
    await sees(page.getByLabel('Verdict'), 'Passes');
    expect(await page.locator('main img').count()).toBe(0);
    expect(Number((await page.getByLabel('raw values').textContent()).split(' ')[0])).toBeGreaterThan(255);
    await until('it is drawn', async () => (await centreOf('corrected')) === 128);
    await page.getByLabel('corrected picture').press('ArrowRight');
    await sees(page.getByLabel('Point'), 'x 46, y 30');
  });

  it('puts a scan beside a changed copy, with one zoom, at any width', async () => {
    await unfold('Board file');
    await field('Text of the board file').fill(SHORT);
    await choose('pair.png', await grey(64, 32));
    await sees(panel('Settings'), 'pair.png');
    await page.reload();
    await press('Copy to the form');
    await sees(page.getByRole('button'), 'Scan pair.png');
    await unfold('Fixed fields');
    await field('Fields to write').pressSequentially('redPga=255\n');
    await sees(page.getByLabel('Verdict'), /Fails.*white-clipped/);
    await field('Compare with').press('ArrowDown');

    await sees(page.getByLabel('Verdict B'), 'B passes');
    expect(await panel('Settings').locator('mark').allTextContents()).toEqual(['redPga=255', '–']);
    const [a, b, change] = (await cells('Quality', 'PSNR')).map(Number);
    expect([b > a + 10, change]).toEqual([true, Number((b - a).toFixed(1))]);
    expect(await row('Timing', 'Line time').locator('mark').count()).toBe(0);
    // Red's white clips, so grey comes out too bright in A alone.
    await until(
      'both are drawn',
      async () => (await centreOf('A')) > 160 && Math.abs((await centreOf('B')) - 128) < 8,
    );

    const drawn = (label) => page.getByLabel(`${label} picture`).evaluate((canvas) => canvas.toDataURL());
    const zoom = async () => parseInt(await page.getByLabel('Zoom', { exact: true }).textContent());
    const [fitted, before] = [await zoom(), await drawn('A')];
    await page.getByLabel('B picture').press('+');
    await until("A follows B's zoom", async () => (await drawn('A')) !== before);
    expect(Math.abs((await zoom()) - 2 * fitted)).toBeLessThanOrEqual(1);

    for (const width of [768, 390]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await overflow()).toBe(0);
      await until(
        'a picture has room',
        async () => (await page.getByLabel('A picture').boundingBox()).width > 330,
      );
    }
  });

  it('cancels, retries and deletes a job', async () => {
    await choose('long.png', await grey(16, 60_000));
    await panel('Scan').getByRole('progressbar').waitFor();
    await press('Cancel');
    await sees(panel('Scan'), 'This job is cancelled');
    await press('Retry');
    await sees(panel('Scan'), /This job is (waiting|running)/);
    page.once('dialog', (dialog) => dialog.dismiss());
    await press('Delete');
    await press('Cancel');
    await sees(panel('Scan'), 'This job is cancelled');
    page.once('dialog', (dialog) => dialog.accept());
    await press('Delete');
    await panel('Jobs').getByText('long.png').waitFor({ state: 'detached' });
  });
});
