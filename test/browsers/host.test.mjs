import { testHost } from '../conformance/host.mjs';
import { testRoutes } from '../conformance/routes.mjs';

for (const browser of ['firefox', 'webkit']) {
  testHost(browser);
  testRoutes(browser);
}
