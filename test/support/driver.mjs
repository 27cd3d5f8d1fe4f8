import { spawn } from 'node:child_process';
import { locate } from '../../scripts/browsers.mjs';
import { freePort } from './app.mjs';
import { eventually } from './project.mjs';

export const CHROME = {
  browserName: 'chrome',
  'goog:chromeOptions': {
    binary: locate('chrome'),
    args: ['--headless', '--no-sandbox', '--disable-background-networking', '--disable-component-update'],
  },
};

/** Starts a WebDriver server for the length of a test, and gives its port once it is ready. */
export async function driverServer(context, command = (port) => [locate('chromedriver'), `--port=${port}`], env = {}) {
  const port = await freePort();
  const [program, ...args] = command(port);
  const child = spawn(program, args, { detached: true, stdio: 'ignore', env: { ...process.env, ...env } });
  context.after(() => process.kill(-child.pid, 'SIGKILL'));
  await eventually(() =>
    fetch(`http://127.0.0.1:${port}/status`).then(
      async (response) => (await response.json()).value.ready,
      () => false,
    ),
  );
  return port;
}
