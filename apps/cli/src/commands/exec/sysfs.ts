import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** The files in /sys that stock tools read before they trust a device. c/shim/status.c has the same numbers. */
const filesOf = (chip: string): Record<string, string> => ({
  'module/spidev/parameters/bufsiz': '4096',
  'bus/gpio/devices/gpiochip0/dev': '254:0',
  'dev/char/254:0/uevent': 'MAJOR=254\nMINOR=0\nDEVNAME=gpiochip0',
  'dev/char/81:0/uevent': 'MAJOR=81\nMINOR=0\nDEVNAME=video0',
  'class/video4linux/video0/name': chip,
});

export function writeSysfs(folder: string, chip: string): void {
  for (const [name, text] of Object.entries(filesOf(chip))) {
    const file = path.join(folder, 'sys', name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, `${text}\n`);
  }
}
