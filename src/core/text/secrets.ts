/** Keeps passwords and tokens out of reports. */

const MASK = '***';
/** A shorter password would be found in every word. */
const LEAST_LENGTH = 4;
const MAX_PASSWORDS = 200;
const SECRET_NAME =
  /token|secret|passw|pwd|auth(?!or)|authoriz|session|signature|credential|cookie|csrf|xsrf|jwt|api.?key|^(key|sig|sid|code|pass|otp)$/i;
const PARAMETER = /([?&#;])([\w.%[\]-]+)=([^&#\s"'<>\\)]+?)(?=[&#\s"'<>\\)]|[:,.](?:\s|$)|:\d+:\d+|$)/g;
const LOGIN = /(\/\/[^/\s:@]+):[^/\s@]+@/g;
const JWT = /\beyJ[\w-]+\.[\w-]+\.[\w-]*/g;
/** A long run of letters and digits in a path, which is no file's name. */
const IN_PATH = /(?<=\/)(?=\w*\d)(?=\w*[a-z])\w{32,}(?![\w.-])/gi;

const passwords = new Set<string>();

export function addPassword(password: string): void {
  if (password.length < LEAST_LENGTH || passwords.size >= MAX_PASSWORDS) return;
  const inForm = new URLSearchParams([['', password]]).toString().slice(1);
  for (const form of [password, inForm, inForm.replaceAll('+', '%20'), JSON.stringify(password).slice(1, -1)])
    passwords.add(form);
}

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

export function hideSecrets(text: string): string {
  let hidden = text;
  for (const password of [...passwords].toSorted((one, other) => other.length - one.length))
    hidden = hidden.replaceAll(password, MASK);
  return hidden
    .replace(PARAMETER, (whole, sign: string, name: string, value: string) =>
      isSecretName(name) || looksRandom(value) ? `${sign}${name}=${MASK}` : whole,
    )
    .replace(LOGIN, `$1:${MASK}@`)
    .replace(JWT, MASK)
    .replace(IN_PATH, MASK);
}

function looksRandom(value: string): boolean {
  return /^(?=.*\d)(?=.*[a-z])[\w+/=-]{24,}$/i.test(value) && !/^[\da-f]{8}-/.test(value) && !value.startsWith('/');
}
