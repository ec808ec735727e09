// Writes a random token to each file that is named, unless it holds one.
import { randomBytes } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';

// Any user may read them, for `docker compose run --user`. Only containers that mount a token's volume see it.
for (const file of process.argv.slice(2))
  if (!statSync(file, { throwIfNoEntry: false })?.size)
    writeFileSync(file, `${randomBytes(32).toString('hex')}\n`, { mode: 0o644 });

console.log(
  'The dashboard and clients need a token. This prints it: docker compose exec scan-api cat /token/value',
);
