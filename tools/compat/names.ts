import { openApiDocument } from '@scantwin/rest-api';
import { chipNamed, chipNames, hostTimingSettings } from '@scantwin/chips';
import { commands } from '@scantwin/console';
import { catalogue } from '@scantwin/diagnostics';
import { faultCatalogue } from '@scantwin/faults';
import { sensorProfiles } from '@scantwin/sensor';
import type { Command } from 'commander';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the command line is an app, and this reads its flags
import { program } from '../../apps/cli/src/program';

const { paths: routes } = await openApiDocument();

const commandLine = (parent: Command, path: string): string[] =>
  parent.commands.flatMap((command) => {
    const name = `${path} ${command.name()}`;
    return [name, ...command.options.map(({ long }) => `${name} ${long}`), ...commandLine(command, name)];
  });

const listed = (kind: string, names: readonly string[]): string[] => names.map((name) => `${kind} ${name}`);

/** Every name that a user's program or script can hold, other than the library's and the protos'. */
export function publicNames(): string[] {
  const names = [
    ...commandLine(program(), 'scantwin'),
    ...listed(
      'console',
      // A command may gain an optional argument, so each shorter form is a name too.
      commands.flatMap(({ usage }) =>
        usage.split(/(?= \[)/).map((_, index, parts) => parts.slice(0, index + 1).join('')),
      ),
    ),
    ...Object.entries(routes).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `route ${method} ${path}`),
    ),
    ...listed('diagnostic', Object.keys(catalogue)),
    ...listed('fault', Object.keys(faultCatalogue)),
    ...listed('sensor', Object.keys(sensorProfiles)),
    ...listed('timing', Object.keys(hostTimingSettings)),
    ...chipNames.map(chipNamed).flatMap(({ name, presets, pins, table }) => [
      ...listed(`${name} preset`, Object.keys(presets)),
      ...listed(`${name} pin`, Object.keys(pins)),
      ...listed(
        name,
        [...table.bytes, ...table.fields].map((entry) => entry.name),
      ),
    ]),
  ];
  return [...new Set(names)].sort();
}
