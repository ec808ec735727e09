import { describe, expect, it } from '@jest/globals';
import { choice, flag, register, RegisterFile, RegisterTable, reserved, single, uint, wide } from '.';

const table = new RegisterTable([
  register(
    'control',
    0,
    { reset: 0x12, reservedBits: 0x01 },
    {
      ready: flag(7, '', { access: 'read-only' }),
      clear: flag(6, '', { access: 'self-clearing', effect: { kind: 'reset-machines' } }),
      scale: choice([5, 4], [reserved, 2, 4], ''),
      enable: flag(1, ''),
    },
  ),
  wide('offset', 1, { reset: 0x201, widths: [8, 2] }, ''),
]);
const open = { section: '1', refusal: () => undefined };
const codesOf = (result) => result.diagnostics.map((entry) => entry.code);

describe('a register table', () => {
  it.each([
    ['overlaps', [register('a', 0, {}, { x: uint([3, 0], ''), y: flag(3, '') })]],
    ['address 0x00 is declared twice', [single('a', 0, 0, flag(0, '')), single('b', 0, 0, flag(0, ''))]],
    ['field a is declared twice', [single('a', 0, 0, flag(0, '')), single('a', 1, 0, flag(0, ''))]],
  ])('refuses a mistake: %s', (message, registers) => {
    expect(() => new RegisterTable(registers)).toThrow(message);
  });

  it('finds names as people type them, and offers the nearest', () => {
    expect(table.find('OFFSET_MSB')).toMatchObject({ address: 1 });
    expect(() => table.find('ofset')).toThrow('did you mean "offset"');
  });
});

describe('a register file', () => {
  it('spreads a wide value over its registers', () => {
    const file = new RegisterFile(table);
    expect([file.read(1), file.read(2)]).toEqual([0x80, 0x01]);
    file.setCode('offset', 0b11_0000_0110);
    expect([file.read(1), file.read(2), file.values.offset]).toEqual([0b1100_0001, 0b10, 774]);
  });

  it('stores neither read-only, self-clearing, unused nor reserved bits', () => {
    const file = new RegisterFile(table);
    const result = file.write(0, 0b1110_1111, open);
    expect(file.read(0)).toBe(0b0010_0010);
    expect(result.effects).toEqual([{ kind: 'reset-machines' }]);
    expect(codesOf(result)).toEqual(['read-only-write', 'reserved-write']);
  });

  it('takes only a zero at an empty address lightly', () => {
    const severityOf = (value) => new RegisterFile(table).write(0x1e, value, open).diagnostics[0].severity;
    expect([severityOf(0), severityOf(1)]).toEqual(['warning', 'error']);
  });

  it('stores a reserved code, reports it, and acts as a defined one', () => {
    const file = new RegisterFile(table);
    expect(codesOf(file.write(0, 0x32, open))).toEqual(['reserved-write']);
    expect([file.code('scale'), file.values.scale]).toEqual([3, 4]);
  });
});
