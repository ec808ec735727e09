// From proto/: TypeScript types, the schema that protobufjs encodes by, and the descriptors that reflection serves.
import { execSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import protobuf from 'protobufjs';

const out = 'libs/server/rpc/src/generated';
const files = readdirSync('proto/scantwin/v1').map((name) => `scantwin/v1/${name}`);
rmSync(out, { recursive: true, force: true });
mkdirSync(out, { recursive: true });

const flags =
  '--longs=Number --enums=String --defaults --oneofs --grpcLib=@grpc/grpc-js --inputTemplate=%s --outputTemplate=%s__Output';
execSync(`npx proto-loader-gen-types ${flags} -I proto -O ${out} ${files.join(' ')}`, { stdio: 'inherit' });
const messages = readdirSync(`${out}/scantwin/v1`).map(
  (name) => `export type * from './scantwin/v1/${path.parse(name).name}';\n`,
);
writeFileSync(`${out}/messages.ts`, messages.join(''));

const root = new protobuf.Root();
root.resolvePath = (_origin, target) => path.join('proto', target);
root.loadSync(files);
const descriptors = execSync('npx buf build proto --as-file-descriptor-set --exclude-source-info -o -');
writeFileSync(
  `${out}/schema.ts`,
  `export const schemaJson: string = ${JSON.stringify(JSON.stringify(root.toJSON()))};\n` +
    `export const descriptorSetBase64: string = '${descriptors.toString('base64')}';\n`,
);
