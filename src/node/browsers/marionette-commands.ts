import { type Fields, parametersOf } from './marionette-parameters.js';
import { WebDriverError } from './webdriver.js';

export interface Command {
  route: string;
  name: string;
  parameters: Fields;
}

/** WebDriver's routes, with Marionette's name for each. A part after a colon becomes the parameter of that name. */
const ROUTES = Object.entries({
  'DELETE ': 'DeleteSession',
  'GET /timeouts': 'GetTimeouts',
  'POST /timeouts': 'SetTimeouts',
  'GET /url': 'GetCurrentURL',
  'POST /url': 'Navigate',
  'POST /back': 'Back',
  'POST /forward': 'Forward',
  'POST /refresh': 'Refresh',
  'GET /title': 'GetTitle',
  'GET /source': 'GetPageSource',
  'GET /window': 'GetWindowHandle',
  'POST /window': 'SwitchToWindow',
  'DELETE /window': 'CloseWindow',
  'GET /window/handles': 'GetWindowHandles',
  'POST /window/new': 'NewWindow',
  'GET /window/rect': 'GetWindowRect',
  'POST /window/rect': 'SetWindowRect',
  'POST /window/maximize': 'MaximizeWindow',
  'POST /window/minimize': 'MinimizeWindow',
  'POST /window/fullscreen': 'FullscreenWindow',
  'POST /frame': 'SwitchToFrame',
  'POST /frame/parent': 'SwitchToParentFrame',
  'POST /element': 'FindElement',
  'POST /elements': 'FindElements',
  'GET /element/active': 'GetActiveElement',
  'POST /element/:element/element': 'FindElement',
  'POST /element/:element/elements': 'FindElements',
  'GET /element/:id/shadow': 'GetShadowRoot',
  'POST /shadow/:shadowRoot/element': 'FindElementFromShadowRoot',
  'POST /shadow/:shadowRoot/elements': 'FindElementsFromShadowRoot',
  'GET /element/:id/selected': 'IsElementSelected',
  'GET /element/:id/displayed': 'IsElementDisplayed',
  'GET /element/:id/enabled': 'IsElementEnabled',
  'GET /element/:id/attribute/:name': 'GetElementAttribute',
  'GET /element/:id/property/:name': 'GetElementProperty',
  'GET /element/:id/css/:propertyName': 'GetElementCSSValue',
  'GET /element/:id/text': 'GetElementText',
  'GET /element/:id/name': 'GetElementTagName',
  'GET /element/:id/rect': 'GetElementRect',
  'GET /element/:id/computedrole': 'GetComputedRole',
  'GET /element/:id/computedlabel': 'GetComputedLabel',
  'GET /element/:id/screenshot': 'TakeScreenshot',
  'POST /element/:id/click': 'ElementClick',
  'POST /element/:id/clear': 'ElementClear',
  'POST /element/:id/value': 'ElementSendKeys',
  'POST /execute/sync': 'ExecuteScript',
  'POST /execute/async': 'ExecuteAsyncScript',
  'GET /cookie': 'GetCookies',
  'GET /cookie/:name': 'GetCookies',
  'POST /cookie': 'AddCookie',
  'DELETE /cookie': 'DeleteAllCookies',
  'DELETE /cookie/:name': 'DeleteCookie',
  'POST /actions': 'PerformActions',
  'DELETE /actions': 'ReleaseActions',
  'POST /alert/accept': 'AcceptAlert',
  'POST /alert/dismiss': 'DismissAlert',
  'GET /alert/text': 'GetAlertText',
  'POST /alert/text': 'SendAlertText',
  'GET /screenshot': 'TakeScreenshot',
  'POST /print': 'Print',
  'POST /permissions': 'SetPermission',
  'GET /privacy': 'GPC:GetGlobalPrivacyControl',
  'POST /privacy': 'GPC:SetGlobalPrivacyControl',
  'POST /webauthn/authenticator': 'WebAuthn:AddVirtualAuthenticator',
  'DELETE /webauthn/authenticator/:authenticatorId': 'WebAuthn:RemoveVirtualAuthenticator',
  'POST /webauthn/authenticator/:authenticatorId/credential': 'WebAuthn:AddCredential',
  'GET /webauthn/authenticator/:authenticatorId/credentials': 'WebAuthn:GetCredentials',
  'DELETE /webauthn/authenticator/:authenticatorId/credentials': 'WebAuthn:RemoveAllCredentials',
  'DELETE /webauthn/authenticator/:authenticatorId/credentials/:credentialId': 'WebAuthn:RemoveCredential',
  'POST /webauthn/authenticator/:authenticatorId/uv': 'WebAuthn:SetUserVerified',
  'GET /moz/context': 'Marionette:GetContext',
  'POST /moz/context': 'Marionette:SetContext',
  'POST /moz/addon/install': 'Addon:Install',
  'POST /moz/addon/uninstall': 'Addon:Uninstall',
  'GET /moz/screenshot/full': 'TakeScreenshot',
}).map(([route, name]) => {
  const [method, path = ''] = route.split(' ');
  return { route, name, method, pattern: new RegExp(`^${path.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`) };
});

/** `path` is what follows the session's id. */
export function commandFor(method: string, path: string, body: Fields): Command | undefined {
  const found = ROUTES.find((route) => route.method === method && route.pattern.test(path));
  if (!found) return undefined;
  const { route, name, pattern } = found;
  const parts = Object.entries(pattern.exec(path)?.groups ?? {}).map(([key, value]) => [key, decode(value)]);
  const given = name === 'TakeScreenshot' ? { full: route.endsWith('/full') } : parametersOf(name, body);
  return { route, name, parameters: { ...given, ...Object.fromEntries(parts) } };
}

/** geckodriver leaves this out, and so finds no cookie or attribute whose name has a space or a colon. */
function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** WebDriver's value for Marionette's result. */
export function valueOf({ route, parameters }: Command, result: unknown): unknown {
  if (route === 'GET /cookie/:name') {
    const cookie = (result as Fields[]).findLast(({ name }) => name === parameters.name);
    if (!cookie) throw new WebDriverError('no such cookie', `No cookie with name ${String(parameters.name)}`);
    return cookie;
  }
  if (route === 'GET /element/:id/rect') {
    const { x, y, width, height } = result as Fields;
    return { x, y, width, height };
  }
  // Most answers come wrapped, and lists and rectangles do not.
  return typeof result === 'object' && result && 'value' in result ? result.value : result;
}
