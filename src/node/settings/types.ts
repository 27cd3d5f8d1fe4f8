import type { BuildOptions } from 'esbuild';
import type { Limits, Order, Rule, Viewport } from '../../core/protocol/index.js';

export const BROWSERS = ['chrome', 'firefox', 'webkit', 'edge', 'safari'] as const;
export type BrowserName = (typeof BROWSERS)[number];

export type Capabilities = Record<string, unknown>;

export interface Cookie {
  name: string;
  value: string;
  path?: string;
  domain?: string;
  httpOnly?: boolean;
  secure?: boolean;
}

export const BUNDLE_OPTIONS = [
  'alias',
  'conditions',
  'define',
  'inject',
  'jsx',
  'jsxFactory',
  'jsxFragment',
  'jsxImportSource',
  'loader',
  'mainFields',
  'nodePaths',
  'plugins',
  'resolveExtensions',
] as const;
export type BundleOptions = Pick<BuildOptions, (typeof BUNDLE_OPTIONS)[number]>;

export type App = { url: URL; folder?: undefined } | { folder: string; url?: undefined };

/** The settings, checked and with their defaults. Paths are absolute. */
export interface Settings extends Limits {
  app: App | undefined;
  startPage: string;
  spaFallback: boolean;
  start: string | undefined;
  startTimeout: number;
  keepStorage: boolean;
  isolate: false | 'file' | 'test';
  unframe: boolean;
  cookies: Cookie[];
  headers: Record<string, string>;
  pageSpecs: string[];
  nodeSpecs: string[];
  bundle: BundleOptions;
  runnerUrl: string | undefined;
  tasks: Record<string, (...args: never[]) => unknown>;
  wait: boolean;
  ignore: Rule[];
  waitFor: Rule[];
  secondLook: boolean | 'strict';
  fastForward: boolean;
  browser: BrowserName[];
  headed: boolean;
  viewport: Viewport;
  userAgent: string | undefined;
  binary: string | undefined;
  driver: string | undefined;
  capabilities: Capabilities;
  remote: URL | undefined;
  listen: { host: string; port: number };
  hostUrl: URL | undefined;
  shard: { index: number; count: number } | undefined;
  /** The seed. */
  shuffle: number | undefined;
  output: string;
  failureScreenshots: boolean;
  failOnAppError: boolean;
  audit: boolean;
  timeline: string | boolean;
  /** The seed. */
  jitter: number | undefined;
  jitterMax: number;
  huntBudget: number;
  replay: Order | undefined;
  coverage: string | boolean;
  coverageExclude: string[];
}

type Text = string | RegExp;
type WrittenRule = Text | { url?: Text; selector?: string; callSite?: Text };

interface Written {
  app: string;
  cookies: Cookie[] | Record<string, string>;
  pageSpecs: string | string[];
  nodeSpecs: string | string[];
  ignore: WrittenRule | WrittenRule[];
  waitFor: WrittenRule | WrittenRule[];
  browser: BrowserName | BrowserName[];
  viewport: Viewport | `${number}x${number}`;
  remote: string;
  listen: string;
  hostUrl: string;
  jitter: boolean | number;
  replay: string;
  shard: `${number}/${number}`;
  shuffle: boolean | number;
  coverageExclude: string | string[];
}

/** What `autowait.config.*` exports. */
export type Config = Partial<Omit<Settings, keyof Written> & Written>;
