/// <reference types="jquery" preserve="true" />
/// <reference types="chai" preserve="true" />
/// <reference types="sinon" preserve="true" />
import type * as helpers from './index.js';

/** What a page spec may use without declaring it. */
declare global {
  const S: typeof helpers.S;
  const wait: typeof helpers.wait;
  const expect: Chai.ExpectStatic;
  const chai: Chai.ChaiStatic;
}
