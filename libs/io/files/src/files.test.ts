import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import { decodeText, readText, Staging, textLines, writeWhole } from '.';

const root = mkdtempSync(path.join(tmpdir(), 'scantwin-test-'));
afterAll(() => rmSync(root, { recursive: true }));

describe('text', () => {
  it.each([
    ['UTF-8 with a mark', Buffer.from('\ufeffread 1\r\nread 2\r\n')],
    ['UTF-16 LE with a mark', Buffer.from('\ufeffread 1\r\nread 2\r\n', 'utf16le')],
    ['UTF-16 LE without', Buffer.from('read 1\nread 2\n', 'utf16le')],
    ['UTF-16 BE', Buffer.from('\ufeffread 1\nread 2\n', 'utf16le').swap16()],
    ['old Mac line ends', Buffer.from('read 1\rread\u00a02\r')],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes, 'x')).toBe('read 1\nread 2\n');
  });

  it.each([
    ['a CRLF as one line end', '\r\nb', ['', 'b']],
    ['two line feeds as two', '\n\nb', ['', '', 'b']],
    ['a two-byte character as one', 'µ\nb', ['µ', 'b']],
  ])('reads %s when it is split over two chunks', async (_, rest, expected) => {
    // A file is read 64 KiB at a time, so the first byte of `rest` ends a chunk.
    const file = path.join(root, 'split');
    writeFileSync(file, 'x'.repeat(2 ** 16 - 1) + rest);
    const lines = [];
    for await (const line of textLines(file, 2 ** 20)) lines.push(line.replace(/^x+/, ''));
    expect(lines).toEqual(expected);
  });

  it('refuses binary files and files over the limit', async () => {
    expect(() => decodeText(Buffer.from('\x89PNG\r\n\x1a\n\0\0', 'latin1'), 'a.png')).toThrow(
      'a.png is not a text file',
    );
    writeFileSync(path.join(root, 'long'), 'x'.repeat(2 ** 20 + 1));
    await expect(readText(path.join(root, 'long'), 2 ** 20)).rejects.toThrow('limit of 1 MiB');
  });
});

describe('staging', () => {
  it('shows files only once they are published', () => {
    const target = path.join(root, 'published');
    const staging = new Staging(target);
    writeFileSync(staging.path('a'), '1');
    expect(readdirSync(target)).not.toContain('a');
    staging.publish(['a']);
    staging.discard();
    expect(readdirSync(target)).toEqual(['a']);
  });

  it("does not take a folder's name for a file's", async () => {
    await expect(writeWhole(path.join(root, 'folder/'), '')).rejects.toThrow("not a folder's");
    expect(readdirSync(root)).not.toContain('folder');
  });

  it('leaves an old result alone, and no new folder, when it is discarded', () => {
    const old = path.join(root, 'old');
    mkdirSync(old);
    writeFileSync(path.join(old, 'a'), 'kept');
    for (const staging of [new Staging(old), new Staging(path.join(root, 'new', 'deeper'))]) {
      writeFileSync(staging.path('a'), 'half');
      staging.discard();
    }
    expect(readdirSync(old)).toEqual(['a']);
    expect(readdirSync(root)).not.toContain('new');
  });
});
