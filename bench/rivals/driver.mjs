import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts chromedriver on a free port. */
export async function startDriver(options) {
  const driver = spawn(process.env.DRIVER, ['--port=0'], options);
  let port;
  while (!port) port = /successfully on port (\d+)/.exec(await once(driver.stdout, 'data'))?.[1];
  return { driver, port: Number(port) };
}
