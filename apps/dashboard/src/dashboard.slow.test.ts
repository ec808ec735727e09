import { once } from 'node:events';
import { createServer } from 'node:http';
import path from 'node:path';
import { beforeEach, expect, it } from '@jest/globals';
import { scratchFolder, startServer } from '@scantwin/test-support';
import sharp from 'sharp';
import { describeInBrowser } from '../test/browser';

const data = scratchFolder();
const grey = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: '#808080' } })
    .png()
    .toBuffer();

describeInBrowser('the dashboard', (tab) => {
  const { visit, panel, sees, press } = tab;
  let page, server;
  beforeEach(() => void ({ page, server } = tab));
  const choose = (name, buffer) =>
    page.getByLabel('Drop images').setInputFiles({ name, mimeType: 'image/png', buffer });
  const jobCount = async () => (await (await fetch(`${server.announced.api}/v1/jobs`)).json()).total;

  it('is served under a strict policy', async () => {
    const policy = (await visit('scans')).headers()['content-security-policy'];
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toContain('unsafe');
  });

  it('shows progress and the queue, and cancels', async () => {
    await visit('scans');
    await choose('long.png', await grey(16, 60_000));
    await panel('Scan').getByRole('progressbar').waitFor();
    await page.getByRole('link', { name: 'Pipeline' }).press('Enter');
    await sees(panel('Scan jobs'), '1 in the queue');
    await sees(panel('LVDS link'), /healthy(?!0\.0 )[\d.]+ MSPS/);
    await page.getByRole('link', { name: 'Scans' }).press('Enter');
    await press('Cancel');
    await sees(panel('Scan'), 'This job is cancelled');
  });

  it.each([390, 768])('leaves each service room for its name at %i pixels', async (width) => {
    await page.setViewportSize({ width, height: 800 });
    await visit('pipeline');
    for (const name of ['Timing generator', 'Calibration controller', 'Scan jobs'])
      expect((await panel(name).boundingBox()).width).toBeGreaterThan(200);
  });

  it('cannot be driven by a page on another origin', async () => {
    const other = createServer((_, response) =>
      response.setHeader('content-type', 'text/html').end('<p>another site'),
    );
    await once(other.listen(0, '127.0.0.1'), 'listening');
    try {
      const before = await jobCount();
      const bytes = [...(await grey(8, 8))];
      const submit = () =>
        page.evaluate(
          ([api, bytes]) =>
            fetch(`${api}/v1/jobs`, { method: 'POST', mode: 'no-cors', body: new Uint8Array(bytes) }).then(
              () => 0,
              () => 0,
            ),
          [server.announced.api, bytes],
        );
      await page.goto(`http://127.0.0.1:${other.address().port}/`);
      await submit();
      expect(await jobCount()).toBe(before);
      const [followed] = await Promise.all([
        page.waitForNavigation(),
        page.evaluate((api) => void (location.href = `${api}/v1/jobs`), server.announced.api),
      ]);
      expect(followed.status()).toBe(403);
      // The same request works from the dashboard's own origin.
      await visit('pipeline');
      await submit();
      expect(await jobCount()).toBe(before + 1);
    } finally {
      other.close();
      other.closeAllConnections();
    }
  });

  it('asks for the token, and says when the server has gone', async () => {
    const locked = await startServer('serve', path.join(data, 'locked'), { SCANTWIN_TOKEN: 'secret' });
    try {
      await visit('pipeline', locked);
      const token = page.locator('input[name=token]');
      await token.pressSequentially('wrong\n');
      await sees(page.getByRole('alert'), 'refused that token');
      await token.pressSequentially('secret\n');
      await sees(panel('Analog front end'), 'healthy');
    } finally {
      await locked.stop();
    }
    await sees(page.getByRole('alert'), 'cannot be reached');
    await sees(panel('Analog front end'), 'down');
  });
});
