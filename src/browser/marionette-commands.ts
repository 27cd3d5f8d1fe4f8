const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';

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
});

export function commandFor(
  method: string,
  path: string,
  body: Record<string, unknown>,
): { name: string; parameters: object } | undefined {
  for (const [route, name] of ROUTES) {
    const match = new RegExp(`^${route.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`).exec(`${method} ${path}`);
    if (!match) continue;
    const parts = Object.entries(match.groups ?? {}).map(([key, value]) => [key, decodeURIComponent(value)]);
    const parameters = { ...body, ...Object.fromEntries(parts) };
    if (name === 'TakeScreenshot') parameters.full = false;
    if (name === 'SwitchToFrame' && parameters.id?.[ELEMENT])
      return { name, parameters: { element: parameters.id[ELEMENT] } };
    return { name, parameters };
  }
  return undefined;
}
