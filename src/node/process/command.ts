export interface Command {
  program: string;
  args: string[];
  shell: boolean;
}

/** Runs its argument in a shell whose console is hidden, and passes on the input, the output and the exit code. */
const KEEPER = `
  const child = require('node:child_process').spawn(process.argv[1], { shell: true, windowsHide: true });
  process.stdin.pipe(child.stdin).on('error', () => process.stdin.destroy());
  child.stdout.pipe(process.stdout);
  child.stderr.pipe(process.stderr);
  child.on('exit', (code) => {
    process.exitCode = code ?? 1;
    process.stdin.destroy();
  });`;

/**
 * What to spawn, detached, for a command. On Windows a detached shell opens a console of its own, and so a detached
 * Node stands between. A batch file needs a shell there.
 */
export function detachable(command: Command, platform: NodeJS.Platform): Command {
  const { program, args, shell } = command;
  if (platform !== 'win32' || !(shell || /\.(bat|cmd)$/i.test(program))) return command;
  const line = [shell ? program : quoted(program), ...args.map(quoted)].join(' ');
  return { program: process.execPath, args: ['-e', KEEPER, '--', line], shell: false };
}

function quoted(word: string): string {
  return `"${word.replaceAll('"', '""')}"`;
}
