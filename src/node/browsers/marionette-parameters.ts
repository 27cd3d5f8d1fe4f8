import { ELEMENT_KEY, WebDriverError } from './webdriver.js';

export type Fields = Record<string, unknown>;
type Rule = [wanted: string, fits: (value: unknown) => boolean];

const STRING: Rule = ['a string', (value) => typeof value === 'string'];
const LIST: Rule = ['a list', Array.isArray];
const OBJECT: Rule = ['an object', isObject];
const LEFT_TO_FIREFOX: Rule = ['anything', () => true];
const FRAME: Rule = [
  'a number, an element or null',
  (value) => value === null || typeof value === 'number' || (isObject(value) && ELEMENT_KEY in value),
];
const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.join(', ')}`,
  (value) => choices.includes(value as string),
];
const LOCATOR = { using: oneOf('css selector', 'link text', 'partial link text', 'tag name', 'xpath'), value: STRING };
const SCRIPT = { script: STRING, args: LIST };

/** The commands for which Marionette takes more than WebDriver allows, or other words, with the fields of each. */
const SHAPES: Record<string, Record<string, Rule>> = {
  AddCookie: { cookie: OBJECT },
  ExecuteAsyncScript: SCRIPT,
  ExecuteScript: SCRIPT,
  FindElement: LOCATOR,
  FindElementFromShadowRoot: LOCATOR,
  FindElements: LOCATOR,
  FindElementsFromShadowRoot: LOCATOR,
  SendAlertText: { text: STRING },
  SetTimeouts: { implicit: LEFT_TO_FIREFOX, pageLoad: LEFT_TO_FIREFOX, script: LEFT_TO_FIREFOX },
  SwitchToFrame: { id: FRAME },
  'Marionette:SetContext': { context: oneOf('content', 'chrome') },
};

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Marionette's parameters for the body of a WebDriver request. */
export function parametersOf(name: string, body: Fields): Fields {
  const fields = checked(body, SHAPES[name]);
  switch (name) {
    case 'AddCookie':
      return { cookie: withoutNulls(fields.cookie as Fields) };
    case 'SwitchToFrame':
      return isObject(fields.id) ? { element: fields.id[ELEMENT_KEY] } : fields;
    case 'Marionette:SetContext':
      return { value: fields.context };
    case 'WebAuthn:AddCredential':
      return { credentials: fields };
    default:
      return fields;
  }
}

function checked(body: Fields, shape: Record<string, Rule> | undefined): Fields {
  if (!shape) return body;
  for (const [field, [wanted, fits]] of Object.entries(shape)) {
    if (!fits(body[field]))
      throw new WebDriverError('invalid argument', `"${field}" must be ${wanted}, not ${JSON.stringify(body[field])}`);
  }
  return Object.fromEntries(Object.keys(shape).map((field) => [field, body[field]]));
}

function withoutNulls(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
}
