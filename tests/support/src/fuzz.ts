import fc from 'fast-check';

/** A longer or another search: `FUZZ_SCALE=20 FUZZ_SEED=7 npm test -- fuzz`. */
export const fuzzRuns = (runs: number): { seed: number; numRuns: number } => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Math.ceil(runs * Number(process.env.FUZZ_SCALE ?? 1)),
});

/** The result, or nothing if it was refused with that kind of error. Any other error is thrown. */
export async function unlessRefused<Result>(
  refusal: new (message: string) => Error,
  work: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof refusal && error.message !== '') return undefined;
    throw error;
  }
}

export const AWKWARD_WORDS = [
  ...['0', '1', '-1', '255', '256', '65536', '4294967296', '1e999', '1e-320', '0.5', 'NaN', '0x', '0b2'],
  ...['99999999999999999999999', '__proto__', 'constructor', 'toString', 'null', '""', 'µ', '\ud800'],
];

/** A good sample with a few pieces cut out, put in or replaced. */
export function mutatedText(samples: readonly string[], words: readonly string[]): fc.Arbitrary<string> {
  const piece = fc.oneof(
    fc.constantFrom(...words),
    fc.constantFrom(...AWKWARD_WORDS),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(2), piece);
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 3 })).map(([sample, edits]) => {
    const tokens = sample.split(/([^\w.])/).filter(Boolean);
    for (const [at, cut, text] of edits) tokens.splice(at % (tokens.length + 1), cut, text);
    return tokens.join('');
  });
}

type Tree = Record<string, unknown>;
const isTree = (value: unknown): value is Tree =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);

const pathsIn = (value: unknown): string[][] =>
  isTree(value)
    ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((rest) => [key, ...rest])])
    : [];

function replaced(tree: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (!isTree(tree)) return tree;
  return Object.assign(Array.isArray(tree) ? [...(tree as unknown[])] : { ...tree }, {
    [key]: replaced(tree[key], rest, value),
  });
}

export const AWKWARD_NUMBERS = [
  0,
  1,
  2,
  3,
  -1,
  0.5,
  31,
  33,
  255,
  65536,
  2 ** 31 - 1,
  2 ** 32 - 1,
  2 ** 53 - 1,
  1e300,
  -1e300,
  1e-300,
];

/** A copy of plain data with one or two of its parts replaced. */
export function mutatedData(
  data: unknown,
  values: readonly unknown[] = [
    ...AWKWARD_NUMBERS,
    null,
    undefined,
    true,
    '',
    'z',
    'constructor',
    [],
    {},
    [null],
  ],
): fc.Arbitrary<unknown> {
  const edit = fc.noBias(fc.tuple(fc.constantFrom(...pathsIn(data)), fc.constantFrom(...values)));
  return fc
    .array(edit, { minLength: 1, maxLength: 2 })
    .map((edits) => edits.reduce((tree, [path, value]) => replaced(tree, path, value), data));
}
