import { Child } from '../process/child.js';
import { which } from '../process/which.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Resources } from './browser.js';
import type { Launch } from './capabilities.js';

/** The environment that gives a browser its display. WebKit has no headless mode, so it gets a virtual one. */
export async function displayFor(
  { name, settings }: Launch,
  folder: string,
  parts: Resources,
): Promise<NodeJS.ProcessEnv> {
  if (process.platform !== 'linux') return {};
  const hasDisplay = Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  if (settings.headed && !hasDisplay)
    throw new AutowaitError(
      'The "headed" setting needs a display, and DISPLAY is not set. Turn it off, or run under xvfb-run.',
    );
  if (name !== 'webkit') return {};
  const own = {
    XDG_CACHE_HOME: folder,
    XDG_DATA_HOME: folder,
    XDG_CONFIG_HOME: folder,
    NO_AT_BRIDGE: '1',
    // A virtual display, ours or the user's, emulates its GPU. To compile shaders for that stalls all frames for seconds.
    // Compositing stays on: without it there are no 3D transforms.
    WEBKIT_SKIA_ENABLE_CPU_RENDERING: process.env.WEBKIT_SKIA_ENABLE_CPU_RENDERING ?? '1',
  };
  const xvfb = settings.headed ? undefined : which('Xvfb');
  if (!xvfb && hasDisplay) return own;
  if (!xvfb)
    throw new AutowaitError(
      'WebKit needs a display, and there is none. Install Xvfb (apt install xvfb), which is then started for it.',
    );
  const screen = `${Math.max(settings.viewport.width + 200, 2000)}x${Math.max(settings.viewport.height + 200, 1400)}x24`;
  const child = new Child(xvfb, ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', screen], { gentle: true });
  parts.children.push(['The virtual display', child]);
  parts.undo.push(() => child.stop());
  const number = await child.until(20_000, () => /^(\d+)\n/m.exec(child.output)?.[1]);
  if (!number)
    throw new AutowaitError(`Xvfb ${child.ending ?? 'did not start'}, so WebKit has no display.${child.lastOutput}`);
  return { ...own, DISPLAY: `:${number}`, GDK_BACKEND: 'x11' };
}
