import { EventEmitter } from 'node:events';
import * as fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, it, jest } from '@jest/globals';
import { ringFolderFrom, RingReader, RingWriter, sweepRings } from '..';

/** Rings need Linux's tmpfs. */
const onLinux = process.platform === 'linux' ? describe : describe.skip;
const BLOCK_BYTES = 20_000;
const blockOf = (fill) => Buffer.alloc(BLOCK_BYTES, fill);

onLinux('a ring', () => {
  let folder;
  const ends = [];
  beforeEach(() => void (folder = fs.mkdtempSync('/dev/shm/scantwin-test-')));
  afterEach(() => {
    jest.useRealTimers();
    for (const end of ends.splice(0)) end.close();
    fs.rmSync(folder, { recursive: true });
  });

  function pair({ writerFolder = folder, patienceMs = 60_000 } = {}) {
    const call = new EventEmitter();
    const reader = new RingReader(folder);
    const writer = new RingWriter({ folder: writerFolder, name: reader.name, call, patienceMs });
    ends.push(reader, writer);
    return { call, reader, writer, file: path.join(folder, `scantwin-ring-${reader.name}`) };
  }

  async function accepted(options) {
    const made = pair(options);
    made.reader.take(await made.writer.put([blockOf(0)]));
    return made;
  }

  async function full(options) {
    const made = await accepted(options);
    const notes = [];
    for (const fill of [1, 2, 3, 4]) notes.push(await made.writer.put([blockOf(fill)]));
    return { ...made, notes };
  }

  it('carries blocks in order, past the wrap of its counter, and joins their parts', async () => {
    const { reader, writer } = await accepted();
    for (let n = 0; n < 600; n++) {
      const parts = [blockOf(n), Buffer.from(String(n))];
      expect(reader.take(await writer.put(parts)).equals(Buffer.concat(parts))).toBe(true);
    }
  });

  it('makes the writer wait, and overwrites no slot, until the reader has read one', async () => {
    const { reader, writer, notes } = await full();
    jest.useFakeTimers();
    const fifth = writer.put([blockOf(5)]);
    expect(await Promise.race([fifth, jest.advanceTimersByTimeAsync(1000)])).toBeUndefined();
    expect(reader.take(notes[0]).equals(blockOf(1))).toBe(true);
    await jest.runOnlyPendingTimersAsync();
    notes.push(await fifth);
    // What was written can be read after the stream's end.
    writer.close();
    for (const fill of [2, 3, 4, 5]) expect(reader.take(notes[fill - 1]).equals(blockOf(fill))).toBe(true);
  });

  it('keeps to one slot while the reader keeps up, and takes more only when it lags', async () => {
    const { reader, writer } = await accepted();
    const slots = [];
    for (const unread of [1, 1, 3, 1]) {
      const notes = [];
      while (notes.length < unread) notes.push(await writer.put([blockOf(notes.length)]));
      notes.forEach((note, fill) => expect(reader.take(note).equals(blockOf(fill))).toBe(true));
      slots.push(...notes.map(({ slot }) => slot));
    }
    expect(slots).toEqual([0, 0, 0, 1, 2, 0]);
  });

  it('carries even the first block, if it was offered before', async () => {
    const { reader, writer } = pair();
    reader.take(writer.offer());
    expect(await writer.put([blockOf(1)])).toEqual({ slot: 0, length: BLOCK_BYTES });
  });

  it('stops waiting for a caller that has gone, or reads nothing', async () => {
    const { call, writer } = await full();
    const waiting = writer.put([blockOf(5)]);
    call.emit('cancelled');
    await expect(waiting).rejects.toThrow('the client has gone');
    await expect((await full({ patienceMs: 10 })).writer.put([blockOf(5)])).rejects.toThrow(
      'the client has read nothing for 0.01 s',
    );
  });

  it('is private, and has a name only until it is accepted', async () => {
    const { reader, writer, file } = pair();
    const offer = await writer.put([blockOf(0)]);
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
    expect(await writer.put([blockOf(1)])).toBeUndefined();
    reader.take(offer);
    expect(fs.readdirSync(folder)).toEqual([]);
    expect(await writer.put([blockOf(2)])).toEqual({ slot: 0, length: BLOCK_BYTES });
  });

  it.each(['reader', 'writer'])(
    'is removed by the %s alone, if the other end dies in the offer',
    async (end) => {
      const made = pair();
      await made.writer.put([blockOf(0)]);
      made[end].close();
      expect(fs.readdirSync(folder)).toEqual([]);
    },
  );

  it('is swept away if both ends die in the offer, and nothing else is', async () => {
    const [old, fresh] = [pair(), pair()];
    for (const { writer } of [old, fresh]) await writer.put([blockOf(0)]);
    const other = path.join(folder, 'scantwin-ring-notes');
    fs.writeFileSync(other, '');
    for (const file of [old.file, other]) fs.utimesSync(file, 0, 0);
    const left = () => [old.file, fresh.file, other].map((file) => fs.existsSync(file));
    jest.useFakeTimers();
    sweepRings(folder);
    expect(left()).toEqual([false, true, true]);
    jest.runAllTimers();
    expect(left()).toEqual([false, false, true]);
  });

  it('leaves a block that is tiny, or larger than a slot, to its message', async () => {
    const { writer } = await accepted();
    for (const length of [100, (8 << 20) + 1])
      expect(await writer.put([Buffer.alloc(length)])).toBeUndefined();
  });

  it.each([
    ['has another folder', () => fs.mkdtempSync(`${folder}/other-`)],
    ['has lost its folder', () => `${folder}/missing`],
    ['has rings turned off', () => false],
  ])('is not used if the service %s', async (_, writerFolder) => {
    const { writer } = await accepted({ writerFolder: writerFolder() });
    expect(await writer.put([blockOf(1)])).toBeUndefined();
  });

  it('is not asked for by a caller whose folder is off, missing or no tmpfs', () => {
    for (const own of [false, `${folder}/missing`, '/proc']) expect(new RingReader(own).name).toBe('');
  });

  it.each(['../page.png', `${'0'.repeat(32)}/..`, `${'0'.repeat(32)}\n`, 'abc'])(
    'cannot be named %j',
    (name) => {
      expect(() => new RingWriter({ folder, name })).toThrow("a ring's name must be 32 digits");
    },
  );

  it.each(['symlinkSync', 'linkSync'])('follows no link in its place, at either end: %s', async (link) => {
    const { reader, writer, file } = pair();
    const target = path.join(folder, 'target');
    fs.writeFileSync(target, 'mine', { mode: 0o600 });
    fs[link](target, file);
    expect(await writer.put([blockOf(0)])).toBeUndefined();
    reader.take({ offered: true });
    expect(() => reader.take({ slot: 0, length: 4 })).toThrow('a ring that was not accepted');
    expect(fs.readFileSync(target, 'utf8')).toBe('mine');
  });

  it('is not accepted if other users can open it', async () => {
    const { reader, writer, file } = pair();
    const offer = await writer.put([blockOf(0)]);
    fs.chmodSync(file, 0o644);
    reader.take(offer);
    expect(writer.isOpen).toBe(false);
  });

  it.each([
    [{ slot: 4, length: BLOCK_BYTES }, 'has no slot 4'],
    [{ slot: 0, length: BLOCK_BYTES + 1 }, 'does not hold its 20001 bytes'],
    [{ slot: 0, length: 2 ** 31 }, 'do not fit in a slot'],
  ])('refuses the place %j', async (note, message) => {
    const { reader, writer } = await accepted();
    await writer.put([blockOf(1)]);
    expect(() => reader.take(note)).toThrow(message);
  });
});

it('SCANTWIN_RING_DIR is a folder, or off', () => {
  const folderFor = (value) => ringFolderFrom({ SCANTWIN_RING_DIR: value });
  expect(['', '/rings', 'off'].map(folderFor)).toEqual(['/dev/shm', '/rings', false]);
  expect(() => folderFor('no')).toThrow('SCANTWIN_RING_DIR: expected an absolute path, or "off"');
});
