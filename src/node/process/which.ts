import { accessSync, constants, statSync } from 'node:fs';
import { extname, isAbsolute, join } from 'node:path';
import { type System, THIS_SYSTEM } from './system.js';

/** Windows runs other kinds of file too, but only by opening them with some program. */
const STARTABLE = ['.com', '.exe', '.bat', '.cmd'];

/** The path of a program that is given by path or by name. An installed one comes ahead of an npm package's launcher. */
export function which(program: string, system = THIS_SYSTEM): string | undefined {
  const folders = isAbsolute(program) ? [''] : foldersOf(system);
  const names = namesOf(program, system);
  const found = folders.flatMap((folder) => names.map((name) => join(folder, name))).filter(canRun);
  return found.find((path) => !isLauncher(path)) ?? found[0];
}

/** Under npm and npx these lead the PATH. Those of the drivers' packages download a driver, or fail to. */
export function isLauncher(path: string): boolean {
  return /node_modules[\\/]\.bin[\\/][^\\/]+$/.test(path);
}

function foldersOf({ platform, env: { PATH = '' } }: System): string[] {
  const folders = platform === 'win32' ? PATH.replaceAll('"', '').split(';') : PATH.split(':');
  return folders.filter(Boolean);
}

/** On Windows every file counts as executable, even the shell script that npm puts beside each `.cmd`. */
function namesOf(program: string, { platform, env }: System): string[] {
  if (platform !== 'win32' || STARTABLE.includes(extname(program).toLowerCase())) return [program];
  const endings = env.PATHEXT?.toLowerCase().split(';') ?? STARTABLE;
  return endings.filter((ending) => STARTABLE.includes(ending)).map((ending) => program + ending);
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
