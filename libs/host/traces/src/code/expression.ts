import type { Literal } from '../numbers';
import { quoted, refusal } from '../trace';
import { textOf, type Token } from './tokens';

export type Constants = ReadonlyMap<string, Literal>;

type Operation = (a: bigint, b: bigint) => bigint | boolean | undefined;

const MAX_TOKENS = 500;
const isShift = (bits: bigint): boolean => bits >= 0n && bits < 64n;

/** C's binary operators, from the lowest precedence to the highest. */
const OPERATORS: readonly ReadonlyMap<string, Operation>[] = (
  [
    { '||': (a, b) => a !== 0n || b !== 0n },
    { '&&': (a, b) => a !== 0n && b !== 0n },
    { '|': (a, b) => a | b },
    { '^': (a, b) => a ^ b },
    { '&': (a, b) => a & b },
    { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
    { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
    { '<<': (a, b) => (isShift(b) ? a << b : undefined), '>>': (a, b) => (isShift(b) ? a >> b : undefined) },
    { '+': (a, b) => a + b, '-': (a, b) => a - b },
    { '*': (a, b) => a * b, '/': (a, b) => (b ? a / b : undefined), '%': (a, b) => (b ? a % b : undefined) },
  ] as Record<string, Operation>[]
).map((level) => new Map(Object.entries(level)));

const CASTS: readonly (readonly [RegExp, number])[] = [
  [/^(uint8_t|u8|byte|unsigned char)$/, 8],
  [/^(uint16_t|u16|unsigned short)$/, 16],
  [/^(uint32_t|u32|unsigned|unsigned int|int)$/, 32],
];

/** C says what a bare number is, so there is nothing to guess. JSON has its hexadecimal in strings. */
function literalOf(text: string): Literal | undefined {
  const [, hex, binary, octal, decimal] =
    /^(?:0x([\da-f]+)|0b([01]+)|0([0-7]+)|(0|[1-9]\d*))[ul]*$/i.exec(text.replace(/^"(0x\w+)"$/i, '$1')) ??
    [];
  if (hex) return { value: BigInt(`0x${hex}`), bits: 4 * hex.length };
  if (binary) return { value: BigInt(`0b${binary}`), bits: binary.length };
  return octal || decimal ? { value: BigInt(octal ? `0o${octal}` : decimal) } : undefined;
}

/** The value of a constant expression of integers, if the tokens are one. */
export function evaluate(tokens: readonly Token[], constants: Constants): Literal | undefined {
  if (tokens.length === 1) return literalOf(tokens[0].text) ?? constants.get(tokens[0].text);
  let at = 0;
  const take = (text: string): boolean => {
    if (tokens[at]?.text !== text) return false;
    at++;
    return true;
  };
  const then = (value: bigint | undefined, change: (known: bigint) => bigint): bigint | undefined =>
    value === undefined ? undefined : change(value);

  function operand(): bigint | undefined {
    if (take('-')) return then(operand(), (value) => -value);
    if (take('~')) return then(operand(), (value) => ~value);
    if (take('!')) return then(operand(), (value) => BigInt(value === 0n));
    if (take('BIT') || take('_BV')) return then(operand(), (bit) => (isShift(bit) ? 1n << bit : -1n));
    if (!take('(')) return evaluate(tokens.slice(at, ++at), constants)?.value;
    const end = tokens.findIndex(({ text }, index) => index >= at && text === ')');
    const cast = CASTS.find(([type]) => type.test(textOf(tokens.slice(at, end))));
    if (cast) {
      at = end + 1;
      return then(operand(), (value) => BigInt.asUintN(cast[1], value));
    }
    const value = conditional();
    return take(')') ? value : undefined;
  }
  function binary(level: number): bigint | undefined {
    if (level === OPERATORS.length) return operand();
    let left = binary(level + 1);
    while (left !== undefined && OPERATORS[level].has(tokens[at]?.text)) {
      const operation = OPERATORS[level].get(tokens[at++].text);
      const right = binary(level + 1);
      const result = right === undefined ? undefined : operation?.(left, right);
      left = result === undefined ? undefined : BigInt(result);
    }
    return left;
  }
  function conditional(): bigint | undefined {
    const condition = binary(0);
    if (condition === undefined || !take('?')) return condition;
    const ifSo = conditional();
    const ifNot = take(':') ? conditional() : undefined;
    return condition ? ifSo : ifNot;
  }
  const value = tokens.length > 0 && tokens.length <= MAX_TOKENS ? conditional() : undefined;
  return value === undefined || at !== tokens.length ? undefined : { value };
}

export function numberOf(tokens: readonly Token[], constants: Constants, line: number): Literal {
  const literal = evaluate(tokens, constants);
  if (literal) return literal;
  throw refusal(
    tokens.at(0)?.line ?? line,
    `${quoted(textOf(tokens))} is not a number`,
    'write its value, or define its names in the file or with --define NAME=VALUE',
  );
}
