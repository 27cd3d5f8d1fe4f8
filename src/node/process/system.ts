/** The operating system, as a parameter, so that tests on one can take the branches of the others. */
export interface System {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
}

export const THIS_SYSTEM: System = { platform: process.platform, env: process.env };
