import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  DEFAULT_PROBE_CONFIG,
  OWN_PATH,
  PAGE_KEY,
  type PageConfig,
  type ProbeConfig,
} from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import type { Reply } from './reply.js';

const cache = new Map<string, string>();

/** One of the scripts that the build made for the browser. */
export function built(name: string): string {
  if (!cache.has(name)) cache.set(name, readFileSync(join(__dirname, 'browser', `${name}.js`), 'utf8'));
  return cache.get(name) ?? '';
}

/** How the probe comes into a page: by the host's tag, or through a driver. */
type Placement = Partial<Pick<ProbeConfig, 'hosted' | 'hearsOfDownloads' | 'setup'>>;

export function probeScript(
  settings: Settings,
  { hosted = false, hearsOfDownloads = hosted, setup }: Placement = {},
): string {
  const config: ProbeConfig = {
    ...DEFAULT_PROBE_CONFIG,
    ...Object.fromEntries(Object.entries(settings).filter(([name]) => name in DEFAULT_PROBE_CONFIG)),
    isStatic: hosted && !settings.app?.url,
    hosted,
    hearsOfDownloads,
    setup,
    timeline: settings.timeline !== false || settings.replay !== undefined,
    hasLateAnswers: hosted && Boolean(settings.replay?.late.length),
    coverage: settings.coverage !== false,
    ...(settings.jitter !== undefined && { jitter: { seed: settings.jitter, max: settings.jitterMax } }),
  };
  // Stacks tell our frames from the app's by this name.
  const name = hosted ? '' : `//# sourceURL=${OWN_PATH}probe.js\n`;
  // One statement, so that it can follow an `if`.
  return `{${settings.timeline ? built('snapshot') : ''}(${built('probe')})(${JSON.stringify(config)});}\n${name}`;
}

/** The probe, then one of the programs that run tests. */
export function testsScript(settings: Settings, config: PageConfig, program: string): string {
  return `${probeScript(settings, { hosted: true })}window[Symbol.for("${PAGE_KEY}")] = ${JSON.stringify(config)};\n${built(program)}`;
}

export function script(body: string | Buffer, cacheControl = 'no-store'): Reply {
  return {
    status: 200,
    headers: { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': cacheControl },
    body,
  };
}

/** A page of ours, which only loads our own files. */
export function page(files: string[], headers: Reply['headers'] = {}): Reply {
  const tags = files.map((file) =>
    file.endsWith('.css')
      ? `<link rel="stylesheet" href="${OWN_PATH}${file}">`
      : `<script src="${OWN_PATH}${file}"></script>`,
  );
  const body = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><body>${tags.join('')}`;
  return html(200, body, headers);
}

/** A page in place of one that could not be had. Unlike the browser's own, it stays on the app's origin. */
export function errorPage(status: number, text: string): Reply {
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return html(status, `<!doctype html><title>${status}</title><p>${escaped}`);
}

function html(status: number, body: string, headers: Reply['headers'] = {}): Reply {
  return {
    status,
    headers: { ...headers, 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' },
    body,
  };
}
