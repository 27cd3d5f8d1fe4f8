import { DEFAULT_LIMITS, DEFAULT_PROBE_CONFIG, type ProbeConfig } from '../../core/protocol/index.js';

/** The build supplies this. */
declare const probe: (config: ProbeConfig) => void;

const written = document.currentScript?.dataset ?? {};
const limits = Object.keys(DEFAULT_LIMITS).flatMap((name) => {
  if (written[name] === undefined) return [];
  if (Number(written[name]) >= 0) return [[name, Number(written[name])]];
  throw new Error(`autowait: "${written[name]}" is a bad value for ${name}. It must be a number of milliseconds.`);
});
const ignore = (written.ignore?.split(/\s*,\s*/) ?? [])
  .filter(Boolean)
  .map((text) => ({ url: [text.replace(/\W/g, '\\$&'), ''] }));

probe({ ...DEFAULT_PROBE_CONFIG, ...Object.fromEntries(limits), ignore });
