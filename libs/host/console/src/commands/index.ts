import type { Command } from '../command';
import { carriage } from './carriage';
import { expectations } from './expectations';
import { firmware } from './firmware';
import { hardware } from './hardware';
import { inputs } from './inputs';
import { outsideTime } from './outside-time';
import { testing } from './testing';

const help: Command = {
  usage: 'help',
  summary: 'List the commands',
  run: () => ({ help: commands.map(({ usage, summary }) => `${usage.padEnd(40)} ${summary}`) }),
};

export const commands: readonly Command[] = [
  ...hardware,
  ...inputs,
  ...carriage,
  ...firmware,
  ...outsideTime,
  ...testing,
  ...expectations,
  help,
];
