/** Which answers a browser saves, and under what name. The names are Chrome's. */

const SHOWN = /^(text\/(html|plain|xml|css|javascript)|image\/|application\/(xhtml|xml|json))/i;
/** The browser shows these in a viewer of its own. */
const VIEWED = /^(application\/(pdf|.*\+(json|xml))|audio\/|video\/|multipart\/|$)/i;

const OFFICE = 'application/vnd.openxmlformats-officedocument';
/** The usual one first. */
const EXTENSIONS: Record<string, string> = {
  'text/plain': 'txt text',
  'text/html': 'html htm',
  'text/xml': 'xml',
  'text/calendar': 'ics',
  'text/javascript': 'js mjs',
  'text/markdown': 'md',
  'image/jpeg': 'jpeg jpg',
  'image/svg+xml': 'svg',
  'audio/mpeg': 'mp3',
  'application/gzip': 'gz tgz',
  'application/msword': 'doc',
  'application/vnd.ms-excel': 'xls',
  [`${OFFICE}.spreadsheetml.sheet`]: 'xlsx',
  [`${OFFICE}.wordprocessingml.document`]: 'docx',
  [`${OFFICE}.presentationml.presentation`]: 'pptx',
};
/** These types have their extension for a name. */
const PLAIN = /\/(csv|css|json|pdf|zip|rtf|png|gif|webp|avif|bmp|wav|mp4|webm)$/;

export function isShown(type: string): boolean {
  return SHOWN.test(type);
}

/** Whether a navigation to a file of this type saves it. */
export function isSaved(type: string): boolean {
  return !isShown(type) && !VIEWED.test(type);
}

/** `given` is from a header, or from a link's `download` attribute. */
export function savedName(given: string | undefined, url: string, type = ''): string {
  const last = url.startsWith('data:') ? '' : (new URL(url).pathname.split('/').at(-1) ?? '');
  const name =
    (given || percentDecoded(last))
      .replace(/^\.+|\.+$/g, '')
      .replace(/["*/:<>?\\|\p{Cc}\p{Cf}]|^[\s~]|[\s~]$/gu, '_') || 'download';
  const essence = type.replace(/;.*/s, '').trim().toLowerCase();
  const extensions = (EXTENSIONS[essence] ?? PLAIN.exec(essence)?.[1])?.split(' ');
  const [, stem = name, own] = /^(.*)\.(.*)$/.exec(name) ?? [];
  // The extension in a URL may be that of the server's script.
  const isKept = own !== undefined && (given || extensions?.includes(own.toLowerCase()));
  return !extensions || isKept ? name : `${stem}.${extensions[0]}`;
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
