import { unknownName } from '@scantwin/diagnostics';
import { z } from 'zod';

interface JsonSchema {
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly items?: JsonSchema;
  readonly anyOf?: readonly JsonSchema[];
}

function keysAt(schema: JsonSchema | undefined, path: readonly PropertyKey[]): string[] {
  if (!schema) return [];
  if (schema.anyOf) return schema.anyOf.flatMap((option) => keysAt(option, path));
  if (path.length === 0) return Object.keys(schema.properties ?? {});
  return keysAt(
    typeof path[0] === 'number' ? schema.items : schema.properties?.[String(path[0])],
    path.slice(1),
  );
}

const TYPES: Readonly<Record<string, string>> = {
  number: 'a plain number, with no unit or quotes',
  int: 'a whole number',
  boolean: 'true or false',
  string: 'text',
  array: 'a list',
  tuple: 'a list',
};
const MAX_KEYS_LISTED = 4;

/** zod's own words, where there are no plainer ones. `keys` are those that the place can hold. */
function complaint(issue: z.core.$ZodIssue, keys: readonly string[]): string {
  if (issue.code === 'too_big' && issue.origin === 'number' && issue.inclusive)
    return `must be at most ${issue.maximum}`;
  if (issue.code === 'too_small' && issue.origin === 'number' && issue.inclusive)
    return `must be at least ${issue.minimum}`;
  if (issue.code === 'invalid_value') return `must be ${issue.values.map(String).join(' or ')}`;
  if (issue.code !== 'invalid_type') return issue.message;
  if (issue.message.endsWith('received undefined')) return 'is missing';
  if (issue.expected === 'object' && keys.length > 0)
    return `must hold keys, such as ${keys.slice(0, MAX_KEYS_LISTED).join(', ')}`;
  return issue.expected in TYPES ? `must be ${TYPES[issue.expected]}` : issue.message;
}

/** The first thing wrong with a value, in one sentence, and where it is. */
export function explainIssues(
  schema: z.ZodType,
  issues: readonly z.core.$ZodIssue[],
  at: readonly PropertyKey[] = [],
): { path: PropertyKey[]; message: string } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...at, ...issue.path];
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    // The option whose type fits has the useful complaint.
    const fitting = issue.errors.find(
      ([first]) => !(first.code === 'invalid_type' && first.path.length === 0),
    );
    return explainIssues(schema, fitting ?? issue.errors[0], path);
  }
  const json = z.toJSONSchema(schema, { unrepresentable: 'any', io: 'input' }) as JsonSchema;
  const known = keysAt(json, path);
  const where = path.length > 0 ? `${path.map(String).join('.')}: ` : '';
  if (issue.code !== 'unrecognized_keys')
    return { path, message: where ? where + complaint(issue, known) : issue.message };

  const [key] = issue.keys;
  const owner = known.find((section) => keysAt(json, [...path, section]).includes(key));
  const [beforeColon] = key.split(':');
  const message = owner
    ? `"${key}" belongs under "${owner}"`
    : known.includes(beforeColon)
      ? `put a space after "${beforeColon}:"`
      : unknownName('key', key, known).message;
  return { path: [...path, key], message: where + message };
}
