import { IMPORT_POLICY, OWN_PATH } from '../protocol/index.js';

export const POLICY_HEADERS = ['content-security-policy', 'content-security-policy-report-only'] as const;

/** Forbids nothing. Without an enforced policy, WebKit reports no import that a script with a nonce makes. */
const ANY_SCRIPT = "script-src-elem * 'unsafe-inline' blob: data:";

export type Policies = Partial<Record<(typeof POLICY_HEADERS)[number], string | undefined>>;

export function isHtml(contentType: string): boolean {
  return /^\s*(text\/html|application\/xhtml\+xml)/i.test(contentType);
}

export function isWebKit(userAgent = ''): boolean {
  return /AppleWebKit/.test(userAgent) && !/Chrome/.test(userAgent);
}

/** A page's policies, changed only to let it be framed and to let our script run; and the tag that loads that script. */
export function admit(
  policies: Policies,
  origin: string,
  script: string,
  nonce: string,
  userAgent = '',
): [Policies, tag: string] {
  const [enforced, reported] = POLICY_HEADERS.map((name) =>
    policies[name]
      ?.split(',')
      .map((policy) => admitTo(policy, origin, nonce))
      .filter(Boolean)
      .join(', '),
  );
  const guarded = enforced || reported ? `"guarded" nonce="${nonce}"` : '""';
  return [
    {
      [POLICY_HEADERS[0]]: [enforced, isWebKit(userAgent) && ANY_SCRIPT].filter(Boolean).join(', ') || undefined,
      [POLICY_HEADERS[1]]: [reported, IMPORT_POLICY].filter(Boolean).join(', '),
    },
    `<script src="${origin}${OWN_PATH}${script}" data-autowait=${guarded}></script>`,
  ];
}

function admitTo(policy: string, origin: string, nonce: string): string {
  const directives = policy
    .split(';')
    .map((directive) => directive.trim().split(/\s+/))
    .filter(([name]) => name && name.toLowerCase() !== 'frame-ancestors');
  const governing = ['script-src-elem', 'script-src', 'default-src']
    .map((wanted) => directives.find(([name]) => name?.toLowerCase() === wanted))
    .find(Boolean);
  // A nonce would switch off 'unsafe-inline', so it is used only where URLs do not count.
  const source = governing?.some((part) => /^'strict-dynamic'$/i.test(part)) ? `'nonce-${nonce}'` : origin + OWN_PATH;
  return directives
    .map((parts) =>
      (parts === governing ? [...parts.filter((part) => !/^'none'$/i.test(part)), source] : parts).join(' '),
    )
    .join('; ');
}
