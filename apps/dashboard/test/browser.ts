import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from '@jest/globals';
import { describeWith, scratchFolder, type Server, startServer } from '@scantwin/test-support';
import { type Browser, chromium, type Locator, type Page, type Response } from 'playwright-core';

const CHROMIUM = '/usr/bin/chromium';

/** The dashboard in a browser. Each test has a new `page`. The functions can be taken off it at once. */
export class Tab {
  declare page: Page;
  declare server: Server;

  readonly visit = (view: string, to = this.server): Promise<Response | null> =>
    this.page.goto(`${to.announced.api}/#${view}`);

  readonly panel = (name: string): Locator => this.page.getByRole('region', { name, exact: true });

  readonly sees = (locator: Locator, text: string | RegExp): Promise<void> =>
    locator.filter({ hasText: text }).waitFor();

  /** A button, by keyboard. */
  readonly press = (name: string): Promise<void> =>
    this.page.getByRole('button', { name, exact: true }).press('Enter');

  /** The text of the file that a button downloads. */
  readonly saved = async (button: string): Promise<string> => {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    return readFileSync(await file.path(), 'utf8');
  };

  /** How many pixels the page is wider than its window. */
  readonly overflow = (): Promise<number> =>
    this.page.evaluate('Math.max(document.documentElement.scrollWidth - innerWidth, 0)');
}

/**
 * Tests with one server and one Chromium between them. A test also fails if the page throws, breaks its security policy,
 * asks another machine for anything, or ends wider than its window.
 */
export function describeInBrowser(name: string, tests: (tab: Tab) => void): void {
  const data = scratchFolder();
  describeWith(name, 'chromium', `test -x ${CHROMIUM}`, () => {
    const tab = new Tab();
    let browser: Browser;
    let problems: string[];
    beforeAll(async () => {
      tab.server = await startServer('serve', data);
      browser = await chromium.launch({ executablePath: CHROMIUM });
    });
    afterAll(() => Promise.all([browser.close(), tab.server.stop()]));
    beforeEach(async () => {
      problems = [];
      tab.page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
      tab.page.on('pageerror', (error) => problems.push(error.message));
      tab.page.on('console', (message) => {
        if (/Content.Security.Policy/.test(message.text())) problems.push(message.text());
      });
      tab.page.on('request', (request) => {
        if (!/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url())) problems.push(request.url());
      });
    });
    afterEach(async () => {
      const overflow = await tab.overflow();
      await tab.page.close();
      expect(problems).toEqual([]);
      expect(overflow).toBe(0);
    });
    tests(tab);
  });
}
