import { describe, expect, it } from '@jest/globals';
import sharp from 'sharp';
import { openBoard } from '.';
import { matchers } from './jest';

expect.extend(matchers);

describe('the matchers', () => {
  it('explain a host mistake', async () => {
    const board = await openBoard();
    expect(board).toHaveNoHostMistakes();
    await board.spi(8, 0);
    expect(() => expect(board).toHaveNoHostMistakes()).toThrow('error short-frame');
  });

  it('say where black is', () => {
    const lines = [{ codes: { R: new Uint16Array(64).fill(2040), G: new Uint16Array(64).fill(2100) } }];
    expect(lines).toHaveBlackLevel(2048);
    expect(() => expect(lines).toHaveBlackLevel(2048, { tolerance: 10 })).toThrow(
      'it is at R 2040.0, G 2100.0',
    );
  });

  it('measure how close two images are', async () => {
    const grey = (level) =>
      sharp({ create: { width: 4, height: 4, channels: 3, background: { r: level, g: level, b: level } } })
        .png()
        .toBuffer();
    // 20 log(255 / 10) = 28.1 dB
    await expect(await grey(100)).toBeCloseToImage(await grey(110));
    await expect(expect(await grey(100)).toBeCloseToImage(await grey(110), { psnrDb: 30 })).rejects.toThrow(
      'it is 28.1 dB',
    );
  });
});

describe('openBoard', () => {
  it('checks a board that is given as an object', async () => {
    await expect(openBoard({ board: { optics: { falloff: 0.1 } } })).rejects.toThrow(
      'did you mean "fallOff"',
    );
  });

  it('refuses a page that is not given with its address', async () => {
    await expect((await openBoard()).write(0, 5, 0x40)).rejects.toThrow('write([page, address], value)');
  });

  it('refuses options that it would otherwise pass over', async () => {
    await expect(openBoard({ stict: true })).rejects.toThrow('did you mean "strict"');
    await expect(openBoard('lm98640')).rejects.toThrow('as an object');
  });

  it('records what was done, and what it touched', async () => {
    const board = await openBoard({ seed: 3 });
    await board.set({ redPga: 187 });
    await board.wait(0.05);
    expect(board.record()).toBe(
      '# scantwin run THIS-FILE --chip lm98722 --seed 3\n# record version 1\nwrite 1:0x01 0xBB\nwait 0.05s\n',
    );
    expect(board.coverage().fields.touched).toEqual(['page', 'redPga']);
  });
});
