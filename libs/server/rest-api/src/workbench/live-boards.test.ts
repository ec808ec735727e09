import { afterEach, expect, it, jest } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { LiveBoards } from './live-boards';

afterEach(() => void jest.useRealTimers());

it('closes a board whose page has gone, unless a reloaded page asks for it', async () => {
  jest.useFakeTimers();
  const boards = new LiveBoards((options) => openLocalBoard(options), { maxBoards: 2, idleSeconds: 600 });
  const [reloaded, left] = await Promise.all([1, 2].map(() => boards.open({ chip: 'lm98501' }, false)));
  const find = ({ id }) => boards.use(id, ({ view }) => view.id);
  for (const { id } of [reloaded, left]) boards.closeUnlessUsed(id, 60);
  jest.advanceTimersByTime(59_000);
  await find(reloaded);
  jest.advanceTimersByTime(2000);
  await expect(find(left)).rejects.toThrow('there is no such live board');
  expect(await find(reloaded)).toBe(reloaded.id);
  await boards.closeAll();
});

it('closes a board that gets no request, and gives its place to another', async () => {
  jest.useFakeTimers();
  const boards = new LiveBoards((options) => openLocalBoard(options), { maxBoards: 1, idleSeconds: 600 });
  const open = () => boards.open({ chip: 'lm98501' }, false);
  const { id } = await open();
  const find = () => boards.use(id, ({ view }) => view.id);
  jest.advanceTimersByTime(599_000);
  await find();
  jest.advanceTimersByTime(599_000);
  await expect(open()).rejects.toThrow('the limit of 1 live boards');
  jest.advanceTimersByTime(1000);
  await expect(find()).rejects.toThrow('there is no such live board');
  expect((await open()).id).not.toBe(id);
  await boards.closeAll();
});
