/** Sends the browser's requests for `app` to `host`, so that the app keeps its own origin. */
export interface Route {
  app: URL;
  host: URL;
}
